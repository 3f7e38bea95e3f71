using System.Reflection;
using System.Security.Cryptography;
using System.Text;

namespace MrLbm.Cli;

/// <summary>A compiled scheme file.</summary>
/// <param name="Image">The assembly.</param>
/// <param name="Warnings">
/// Each without the file's path, which the same text need not keep: <c>(7,16): warning ...</c>.
/// </param>
internal sealed record SchemeImage(byte[] Image, IReadOnlyList<string> Warnings);

/// <summary>Keeps compiled schemes between runs. Whatever is wrong with it costs a compilation, and no more.</summary>
/// <remarks>An entry is a checksum of its name and its content, the warnings, and the assembly.</remarks>
internal sealed class SchemeCache(string? folder)
{
    private static readonly string[] Makers = ["mrlbm", "MrLbm.Algebra", "MrLbm.Generator", "MrLbm.Runtime"];

    public static SchemeCache OfUser => new(UserFolder());

    public SchemeImage GetOrAdd(string text, Func<SchemeImage> compile)
    {
        if (folder is null)
            return compile();

        // Builds are deterministic, so a module's version id is a hash of its code.
        var makers = string.Join(' ', Makers.Select(name => Assembly.Load(name).ManifestModule.ModuleVersionId));
        var key = SHA256.HashData(Encoding.UTF8.GetBytes($"{makers} {Environment.Version}\n{text}"));
        var name = Convert.ToHexStringLower(key) + ".scheme";
        if (Attempt(() => Decode(File.ReadAllBytes(Path.Combine(folder, name)), key)) is { } cached)
            return cached;

        var compiled = compile();
        Attempt(() =>
        {
            OutputFolder.WriteFile(Path.Combine(folder, name), stream => stream.Write(Encode(compiled, key)));
            return compiled;
        });
        return compiled;
    }

    private static string? UserFolder()
    {
        if (Environment.GetEnvironmentVariable("MRLBM_CACHE") is { Length: > 0 } chosen)
            return chosen;
        if (Environment.GetEnvironmentVariable("XDG_CACHE_HOME") is { } caches && Path.IsPathRooted(caches))
            return Path.Combine(caches, "mrlbm");

        // Never a shared folder such as /tmp: an entry is code that this user will run.
        var home = Environment.GetFolderPath(
            OperatingSystem.IsWindows()
                ? Environment.SpecialFolder.LocalApplicationData
                : Environment.SpecialFolder.UserProfile);
        return home.Length == 0 ? null : Path.Combine(home, OperatingSystem.IsWindows() ? "" : ".cache", "mrlbm");
    }

    private static byte[] Encode(SchemeImage compiled, byte[] key)
    {
        using var content = new MemoryStream();
        using var writer = new BinaryWriter(content);
        writer.Write(string.Join('\0', compiled.Warnings));
        writer.Write(compiled.Image);
        return [.. Checksum(key, content.ToArray()), .. content.ToArray()];
    }

    private static SchemeImage? Decode(byte[] entry, byte[] key)
    {
        const int Start = SHA256.HashSizeInBytes;
        if (entry.Length < Start || !entry.AsSpan(..Start).SequenceEqual(Checksum(key, entry[Start..])))
            return null;
        using var reader = new BinaryReader(new MemoryStream(entry[Start..]));
        var warnings = reader.ReadString().Split('\0', StringSplitOptions.RemoveEmptyEntries);
        return new SchemeImage(reader.ReadBytes(entry.Length), warnings);
    }

    private static byte[] Checksum(byte[] key, byte[] content) => SHA256.HashData([.. key, .. content]);

    private static SchemeImage? Attempt(Func<SchemeImage?> access)
    {
        try
        {
            return access();
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }
}
