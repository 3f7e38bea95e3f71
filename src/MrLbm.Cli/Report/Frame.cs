namespace MrLbm.Cli;

/// <summary>The state at one position of the report's slider.</summary>
internal sealed record Frame(long Step, long Leaves, IReadOnlyList<FramePlane> Planes)
{
    /// <summary>The line, the plane, or the three middle planes of a box.</summary>
    public static Frame Of(Simulation simulation)
    {
        var dimension = simulation.Setup.Axes.Count;
        (int Across, int Up)[] planes = dimension == 3 ? [(0, 1), (0, 2), (1, 2)] : [(0, 1)];
        return new(simulation.Steps, simulation.LeafCount, Array.ConvertAll(planes, plane =>
        {
            var raster = new Raster(simulation, MostPixels(dimension), plane.Across, plane.Up);
            var images = simulation.FieldNames.Select((_, field) => raster.Field(field)).Append(raster.Levels());
            return new FramePlane(
                plane.Across, plane.Up, raster.Width, raster.Height, [.. images.Select(PackedImage.Of)]);
        }));
    }

    /// <summary>Of one plane.</summary>
    public static int MostPixels(int dimension) => dimension switch { 1 => 1 << 12, 2 => 1 << 16, _ => 1 << 14 };

    public static Frame Read(BinaryReader reader) => new(reader.ReadInt64(), reader.ReadInt64(),
        ReadList(reader, () => new FramePlane(reader.ReadInt32(), reader.ReadInt32(), reader.ReadInt32(),
            reader.ReadInt32(), ReadList(reader, () => PackedImage.Read(reader)))));

    public static T[] ReadList<T>(BinaryReader reader, Func<T> read) =>
        [.. Enumerable.Range(0, reader.ReadInt32()).Select(_ => read())];

    public void Write(BinaryWriter writer)
    {
        writer.Write(Step);
        writer.Write(Leaves);
        writer.Write(Planes.Count);
        foreach (var plane in Planes)
        {
            Array.ForEach<int>([plane.Across, plane.Up, plane.Width, plane.Height, plane.Images.Length], writer.Write);
            Array.ForEach(plane.Images, image => image.Write(writer));
        }
    }
}

/// <summary>An image of each field, and last of the level, with the axes along its rows and its columns.</summary>
internal sealed record FramePlane(int Across, int Up, int Width, int Height, PackedImage[] Images);
