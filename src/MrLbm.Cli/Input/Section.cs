using MrLbm.Algebra;

namespace MrLbm.Cli;

/// <summary>
/// A table being read. The keys that the reader asks for are the keys that the table has: <see cref="Close"/> reports
/// all others. A wrong value is reported and comes back as null, so that reading goes on.
/// </summary>
internal sealed class Section
{
    private readonly Table table;
    private readonly List<string> asked = [];
    private readonly List<(string Name, string Example)> missing = [];
    private readonly bool isWrong;

    public Section(Entry entry, Mistakes mistakes)
    {
        (Entry, Mistakes) = (entry, mistakes);
        table = entry.Value as Table ?? [];
        isWrong = entry.Value is not Table;
        if (isWrong)
            mistakes.Add(entry, $"must be a table, not {entry.Describe()}. Write [{entry.Key}] above its keys.");
    }

    public Entry Entry { get; }

    public Mistakes Mistakes { get; }

    /// <summary>The entries, for a table whose keys are the user's own names.</summary>
    public IEnumerable<(string Name, Entry Entry)> Entries => table.Select(pair => (pair.Key, pair.Value));

    public Entry? Optional(string name)
    {
        if (!asked.Contains(name))
        {
            asked.Add(name);
            Mistakes.AddKnownKey(Entry.Key, name);
        }

        return table.GetValueOrDefault(name);
    }

    /// <summary>An entry that must be there. The message for its absence shows <paramref name="example"/>.</summary>
    public Entry? Required(string name, string example)
    {
        var entry = Optional(name);
        if (entry is null)
        {
            missing.Add((name, example));
            Mistakes.Silence(Entry.KeyOf(name));
        }

        return entry;
    }

    /// <summary>A table inside this one; an empty one if it is left out.</summary>
    public Section Inner(string name) =>
        new(Optional(name) ?? new Entry(Entry.KeyOf(name), Entry.Place, new Table()), Mistakes);

    /// <summary>The tables of a <c>[[name]]</c> array.</summary>
    public IEnumerable<Section> Tables(string name)
    {
        var entry = Optional(name);
        if (entry?.Value is List<Entry> items)
            return items.Select(item => new Section(item, Mistakes));
        if (entry is not null)
            Mistakes.Add(entry, $"must be a list of tables. Write [[{name}]], with double brackets, above each.");
        return [];
    }

    public string? Text(Entry? entry) => entry?.Value switch
    {
        null => null,
        string text when text.Contains(TextFile.Undecoded) => Wrong<string>(entry, TextFile.UndecodedRemedy),
        string text when string.IsNullOrWhiteSpace(text) => Wrong<string>(entry, "is empty. Give it a value."),
        string text when text.Any(char.IsControl) =>
            Wrong<string>(entry, "has a control character. Write / in a path, not \\."),
        string text => text.Trim(),
        _ => Wrong<string>(entry, $"must be a text in quotes, not {entry.Describe()}."),
    };

    public bool? Flag(Entry? entry) => entry?.Value switch
    {
        null => null,
        bool flag => flag,
        string text when bool.TryParse(text, out var flag) => flag,
        _ => Wrong<bool?>(entry, $"must be true or false, not {entry.Describe()}."),
    };

    /// <summary>The index of the entry's text among <paramref name="choices"/>.</summary>
    public int? Choice(Entry? entry, string kind, params string[] choices) => Text(entry) switch
    {
        null => null,
        var text when Array.IndexOf(choices, text) is >= 0 and var index => index,
        var text => Wrong<int?>(entry!, $": {entry!.Describe()} is not {kind}.{Suggest(text, choices)}"),
    };

    /// <summary>Reports the keys that nobody asked for, and the missing ones that are not just misspelt.</summary>
    public void Close(string kind = "a key")
    {
        var absent = asked.Where(name => !table.ContainsKey(name)).ToList();
        foreach (var (name, entry) in table.Where(pair => !asked.Contains(pair.Key)))
        {
            var meant = Spelling.Nearest(name, absent);
            missing.RemoveAll(key => key.Name == meant);
            Mistakes.AddUnknownKey(entry, name, kind, Suggest(meant ?? name, asked));
        }

        foreach (var (name, example) in isWrong ? [] : missing)
        {
            var where = Entry.Key.Length > 0 && Entry.Place.Line == 0 ? $" under [{Entry.Key}]" : "";
            Mistakes.Add(Entry.Place, $"{Entry.KeyOf(name)} is missing. Add a line such as {name} = {example}{where}.");
        }
    }

    /// <summary>The nearest of the names, or else all of them.</summary>
    public static string Suggest(string name, IReadOnlyCollection<string> names) =>
        Spelling.Hint(name, names) is { Length: > 0 } hint ? hint : $" Choose from {string.Join(", ", names)}.";

    private T? Wrong<T>(Entry entry, string message)
    {
        Mistakes.Add(entry, message);
        return default;
    }
}
