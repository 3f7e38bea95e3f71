namespace MrLbm.Cli;

/// <summary>A folder whose files are replaced whole or not at all.</summary>
internal sealed class OutputFolder
{
    private OutputFolder(string path) => Path = path;

    public string Path { get; }

    /// <summary>Makes the folder and tries it, so that a run does not learn at its end that it cannot write.</summary>
    /// <exception cref="IOException">With the folder and the cause.</exception>
    public static OutputFolder Create(string path)
    {
        var folder = new OutputFolder(path);
        Explained(path, () =>
        {
            Directory.CreateDirectory(path);
            File.Create(folder.Temporary("trial"), 1, FileOptions.DeleteOnClose).Dispose();
        });
        return folder;
    }

    /// <exception cref="IOException">
    /// With the file and the cause. An earlier file of this name is still whole.
    /// </exception>
    public void Write(string name, Action<Stream> write)
    {
        var (path, temporary) = (System.IO.Path.Combine(Path, name), Temporary(name));
        Explained(path, () =>
        {
            try
            {
                using (var stream = File.Create(temporary, bufferSize: 1 << 16))
                    write(stream);
                File.Move(temporary, path, overwrite: true);
            }
            finally
            {
                File.Delete(temporary);
            }
        });
    }

    /// <summary>Writes a PNG. On a platform that the drawing library does not serve, it warns instead.</summary>
    public void WritePicture(string name, Func<byte[]> draw, Terminal terminal)
    {
        try
        {
            Write(name, stream => stream.Write(draw()));
        }
        catch (Exception exception) when (exception.GetBaseException() is DllNotFoundException)
        {
            terminal.Warn([$"warning: {name} was not drawn: the drawing library, SkiaSharp, does not load here."]);
        }
    }

    private string Temporary(string name) => System.IO.Path.Combine(Path, $".{name}.{Guid.NewGuid():N}.tmp");

    private static void Explained(string path, Action access)
    {
        try
        {
            access();
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            throw new IOException($"Cannot write {path}: {exception.Message}", exception);
        }
    }
}
