namespace MrLbm.Benchmarks;

/// <summary>Prints tables row by row, in the form that the docs take.</summary>
internal static class Markdown
{
    public static void Header(params string[] titles)
    {
        Console.WriteLine();
        Row(titles);
        Console.WriteLine($"|{string.Concat(titles.Select(_ => "---|"))}");
    }

    public static void Row(params string[] cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");
}
