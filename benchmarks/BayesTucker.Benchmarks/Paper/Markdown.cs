namespace BayesTucker.Benchmarks.Paper;

/// <summary>Prints tables a row at a time, so that a long run shows its progress.</summary>
internal static class Markdown
{
    public static void Table(string title, string note, params string[] columns)
    {
        Console.WriteLine($"\n## {title}\n\n{note}\n");
        Row(columns);
        Console.WriteLine($"|{string.Concat(columns.Select(_ => "---|"))}");
    }

    public static void Row(params string[] cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");
}
