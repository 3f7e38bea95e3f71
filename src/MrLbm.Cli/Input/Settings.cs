namespace MrLbm.Cli;

/// <summary>Applies <c>--set TABLE.KEY=VALUE</c> to a case before it is read.</summary>
internal static class Settings
{
    public static void Apply(Entry root, string setting, Mistakes mistakes)
    {
        var place = new Place($"--set {setting}");
        var parts = setting.Split('=', 2, StringSplitOptions.TrimEntries);
        var names = parts[0].Split('.', StringSplitOptions.TrimEntries);
        if (parts is not [_, { Length: > 0 }] || names.Contains("") || names.Length > TomlReader.MaxNesting)
        {
            mistakes.Add(place, "write TABLE.KEY=VALUE, as in mesh.max_level=10.");
            return;
        }

        var parent = root;
        foreach (var name in names[..^1])
        {
            if (Child(parent, name, place) is not { } child)
                break;
            parent = child;
        }

        if (parent.Value is not Table table)
        {
            mistakes.Add(place, parent.Value is List<Entry>
                ? $"name one {parent.Key} of the case, and one of its keys: {parent.Key}.NAME.KEY=VALUE."
                : $"{parent.Key} is not a table, so it has no keys.");
            return;
        }

        foreach (var replaced in Replaced(names))
            table.Remove(replaced);
        table[names[^1]] = TomlReader.ReadValue(parts[1], parent.KeyOf(names[^1]), place);
    }

    // The keys that would contradict the new one.
    private static string[] Replaced(string[] names) => names switch
    {
        ["time", "end"] => ["steps"],
        ["time", "steps"] => ["end"],
        ["mesh", "epsilon"] => ["tolerance"],
        ["mesh", "tolerance"] => ["epsilon"],
        ["boundary", var axis] => [$"{axis}_min", $"{axis}_max"],
        _ => [],
    };

    private static Entry? Child(Entry parent, string name, Place place)
    {
        if (parent.Value is not Table table)
            return parent.Item(name);

        var key = parent.KeyOf(name);
        if (parent.Key == "boundary")
        {
            // A face that gets a value keeps the type that it, or its axis, had.
            var face = table.GetValueOrDefault(name) ?? table.GetValueOrDefault(name.Split('_')[0])?.Renamed(key);
            if (face is not null)
                table[name] = face.Value is string ? face with { Value = new Table { ["type"] = face } } : face;
        }

        table.TryAdd(name, new Entry(key, place, new Table()));
        return table[name];
    }
}
