using MrLbm.Kernels;

namespace MrLbm.Mesh;

/// <summary>The state of a tree, tile by tile, as far as this rank has it.</summary>
internal unsafe interface ITiles
{
    /// <summary>The cells of a tile that belong to the tree; if there are any, with their populations.</summary>
    ulong Find(int level, Index3 tile, out byte* populations);
}
