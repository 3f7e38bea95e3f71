using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace MrLbm.Cli;

/// <summary>
/// A temporary file for the numbers of a large table. Every rank reads all of a table, and needs little of it.
/// </summary>
/// <remarks>The file has no name, so it goes with the process however that ends.</remarks>
/// <param name="folder">Where it is made.</param>
/// <param name="keptInMemory">The numbers that it refuses first, since so few are not worth a file.</param>
internal sealed class Spool(string folder, long keptInMemory = 1 << 20)
{
    private SafeFileHandle? file;
    private long offered;
    private long length;
    private bool hasFailed;

    /// <returns>Where they are now. It is null if they must stay in memory, as when the disk is full.</returns>
    public long? TryAppend(ReadOnlySpan<double> numbers)
    {
        if (hasFailed || (offered += numbers.Length) <= keptInMemory)
            return null;
        try
        {
            RandomAccess.Write(file ??= Create(), MemoryMarshal.AsBytes(numbers), length);
            (var place, length) = (length, length + numbers.Length * sizeof(double));
            return place;
        }
        catch (Exception exception)
            when (exception is IOException or UnauthorizedAccessException or ArgumentOutOfRangeException)
        {
            hasFailed = true;
            return null;
        }
    }

    /// <summary>Several threads may read together.</summary>
    public void Read(long place, Span<double> numbers)
    {
        for (var bytes = MemoryMarshal.AsBytes(numbers); !bytes.IsEmpty;)
        {
            var count = RandomAccess.Read(file!, bytes, place);
            if (count == 0)
                throw new EndOfStreamException($"A temporary file in {folder} has been cut short.");
            place += count;
            bytes = bytes[count..];
        }
    }

    private SafeFileHandle Create()
    {
        var path = Path.Combine(folder, $"mrlbm-{Guid.NewGuid():N}");
        var handle = File.OpenHandle(path, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.Delete);
        File.Delete(path);
        return handle;
    }
}
