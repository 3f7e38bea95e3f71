using System.Reflection;

namespace MrLbm.Cli;

/// <summary>A scheme that is ready to run, and the compiler's warnings about it.</summary>
internal sealed record LoadedScheme(SchemeInfo Info, IReadOnlyList<string> Warnings);

/// <summary>Finds a built-in scheme by its name, or compiles a <c>.cs</c> file.</summary>
internal static class SchemeLoader
{
    /// <summary>The built-in schemes' types, by their names in alphabetical order.</summary>
    public static IReadOnlyDictionary<string, Type> BuiltIn => field ??= new SortedDictionary<string, Type>(
        SchemesIn(Assembly.Load("MrLbm.Schemes"))
            .ToDictionary(type => type.GetCustomAttribute<SchemeAttribute>()!.Name),
        StringComparer.Ordinal);

    /// <param name="name">A built-in name, or the path of a <c>.cs</c> file.</param>
    /// <param name="folder">What the path is relative to.</param>
    /// <param name="origin">Where the user gave the name, for messages.</param>
    /// <exception cref="InputException">There is no such scheme, or its declaration is wrong.</exception>
    public static LoadedScheme Load(string name, string folder, string origin)
    {
        if (BuiltIn.TryGetValue(name, out var type))
            return new LoadedScheme(Describe(type), []);
        if (!name.EndsWith(".cs", StringComparison.OrdinalIgnoreCase))
        {
            throw new InputException($"{origin}: \"{name}\" is neither a built-in scheme nor a .cs file."
                + (File.Exists(TextFile.Beside(folder, name + ".cs"))
                    ? $" Did you mean {name}.cs?"
                    : Section.Suggest(name, [.. BuiltIn.Keys])));
        }

        var path = TextFile.Beside(folder, name);
        string text;
        try
        {
            text = TextFile.Read(path);
        }
        catch (InputException exception)
        {
            throw new InputException($"{origin}: {exception.Message}");
        }

        var compiled = SchemeCache.OfUser.GetOrAdd(text, () => SchemeFileCompiler.Compile(text, path));
        var info = Describe(SchemesIn(Assembly.Load(compiled.Image)).Single());
        return new LoadedScheme(info, [.. compiled.Warnings.Select(warning => path + warning)]);
    }

    public static SchemeInfo Describe(Type scheme) => ((IScheme)Activator.CreateInstance(scheme)!).Describe();

    private static IEnumerable<Type> SchemesIn(Assembly assembly) =>
        assembly.GetTypes().Where(type => type.IsAssignableTo(typeof(IScheme)));
}
