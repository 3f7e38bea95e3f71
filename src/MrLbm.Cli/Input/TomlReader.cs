using Tomlyn;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace MrLbm.Cli;

/// <summary>Turns TOML into entries that know their lines.</summary>
internal sealed class TomlReader(Func<int, Place> placeOfLine)
{
    /// <summary>The lists and tables inside each other, and the parts of a dotted key.</summary>
    public const int MaxNesting = 16;

    private readonly HashSet<Table> opened = [];

    /// <summary>A document's root table.</summary>
    /// <exception cref="InputException">The text is not TOML.</exception>
    public static Entry Read(string text, string path)
    {
        var document = Parse(text, path);
        if (document.HasErrors)
            throw new InputException(TomlAdvice.Explain(document.Diagnostics, text, path, IsToml));

        var reader = new TomlReader(line => new Place(path, line));
        var root = new Entry("", new Place(path), new Table());
        reader.Fill(root, document.KeyValues);
        foreach (var table in document.Tables)
            reader.Fill(reader.Open(root, table), table.Items);
        return root;

        bool IsToml(string line) => !Parse(line, path).HasErrors;
    }

    /// <summary>One TOML value, or else the text itself.</summary>
    public static Entry ReadValue(string text, string key, Place place) =>
        Parse($"value = {text}", place.Source)
            is { HasErrors: false, Tables.ChildrenCount: 0, KeyValues: { ChildrenCount: 1 } pairs }
            ? new TomlReader(_ => place).Convert(key, pairs.First().Value!)
            : new Entry(key, place, text);

    private static DocumentSyntax Parse(string text, string source)
    {
        var options = new TomlSerializerOptions { MaxDepth = MaxNesting };
        try
        {
            // Text pasted from a paper has minus signs and spaces that TOML knows only inside quotes.
            var document = Attempt(text);
            return document.HasErrors
                ? Attempt(text.Replace('\u2212', '-').Replace('\u2013', '-').Replace('\u00a0', ' '))
                : document;
        }
        catch (TomlException)
        {
            throw TooDeep(source);
        }

        // The parser's own search for repeated keys compares their hash codes alone. This reader compares the keys.
        DocumentSyntax Attempt(string toml) => SyntaxParser.Parse(toml, options, validate: false);
    }

    private static InputException TooDeep(object place) =>
        new($"{place}: lists, tables and dotted keys nest at most {MaxNesting} deep.");

    private Entry Open(Entry root, TableSyntaxBase header)
    {
        var (parent, name) = Parent(root, header.Name!);
        if (header is not TableArraySyntax)
        {
            var child = Child(parent, name, PlaceOf(header));
            return opened.Add((Table)child.Value) ? child : throw Taken(child, PlaceOf(header));
        }

        var table = (Table)parent.Value;
        var item = new Entry(parent.KeyOf(name), PlaceOf(header), new Table());
        table.TryAdd(name, item with { Value = new List<Entry>() });
        opened.Add((Table)item.Value);
        (table[name].Value as List<Entry> ?? throw Taken(table[name], item.Place)).Add(item);
        return item;
    }

    private Entry Fill(Entry table, IEnumerable<KeyValueSyntax> pairs)
    {
        foreach (var pair in pairs)
        {
            var (parent, name) = Parent(table, pair.Key!);
            var entry = Convert(parent.KeyOf(name), pair.Value!);
            if (!((Table)parent.Value).TryAdd(name, entry))
                throw Taken(((Table)parent.Value)[name], entry.Place);
        }

        return table;
    }

    private (Entry Parent, string Name) Parent(Entry table, KeySyntax key)
    {
        List<string> names = [NameOf(key.Key), .. key.DotKeys.Select(part => NameOf(part.Key))];
        if (names.Count > MaxNesting)
            throw TooDeep(PlaceOf(key));
        return (names[..^1].Aggregate(table, (parent, name) => Child(parent, name, PlaceOf(key))), names[^1]);

        static string NameOf(BareKeyOrStringValueSyntax? part) =>
            (part is BareKeySyntax bare ? bare.Key?.Text : (part as StringValueSyntax)?.Value) ?? "";
    }

    private static Entry Child(Entry parent, string name, Place place)
    {
        var table = (Table)parent.Value;
        table.TryAdd(name, new Entry(parent.KeyOf(name), place, new Table()));
        var child = table[name].Value is List<Entry> and [.., var last] ? last : table[name];
        return child.Value is Table ? child : throw Taken(child, place);
    }

    private static InputException Taken(Entry first, Place again) =>
        new($"{again}: {first.Key} is already given on line {first.Place.Line}. Keep one of them.");

    private Entry Convert(string key, ValueSyntax syntax)
    {
        var entry = new Entry(key, PlaceOf(syntax), syntax switch
        {
            StringValueSyntax text => text.Value ?? "",
            IntegerValueSyntax integer => (double)integer.Value,
            FloatValueSyntax number => number.Value,
            BooleanValueSyntax flag => flag.Value,
            ArraySyntax array => array.Items.Select(item => Convert(key, item.Value!)).ToList(),
            InlineTableSyntax => new Table(),
            _ => DateTime.MinValue,
        });
        return syntax is InlineTableSyntax inline ? Fill(entry, inline.Items.Select(item => item.KeyValue!)) : entry;
    }

    private Place PlaceOf(SyntaxNode node) => placeOfLine(node.Span.Start.Line + 1);
}
