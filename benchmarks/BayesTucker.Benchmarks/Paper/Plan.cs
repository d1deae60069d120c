using System.Globalization;

namespace BayesTucker.Benchmarks.Paper;

/// <summary>What to run of the paper's experiments.</summary>
internal sealed record Plan(string[] Parts, string[] Sets, string[] Methods, int Repeats, int Threads, string? DataFolder)
{
    public const string DataVariable = "BAYESTUCKER_DATA";

    private static readonly Dictionary<string, string[]> Choices = new()
    {
        ["--parts"] = ["synthetic-btd", "synthetic-btc", "real-btd", "real-btc"],
        ["--sets"] = ["amino", "fia", "sugar"],
        ["--methods"] = ["student", "laplace", "hosvd", "hooi", "imputing", "halrtc", "ard", "wtucker", "ihooi"],
    };

    public static string Usage =>
        $"paper {string.Join(' ', Choices.Select(choice => $"[{choice.Key} {string.Join(',', choice.Value)}]"))}"
        + " [--repeats 10] [--threads N] [--data FOLDER]";

    /// <exception cref="FormatException">An argument is not valid. The message names it.</exception>
    public static Plan Parse(string[] arguments)
    {
        Dictionary<string, string> given = [];
        foreach (string[] pair in arguments.Chunk(2))
        {
            given[pair[0]] = pair.Length == 2 ? pair[1] : throw new FormatException($"{pair[0]} has no value after it.");
        }

        var plan = new Plan(
            Names("--parts"),
            Names("--sets"),
            Names("--methods"),
            Count("--repeats", 10),
            Count("--threads", Environment.ProcessorCount),
            Take("--data") ?? Environment.GetEnvironmentVariable(DataVariable));
        return given.Count == 0 ? plan : throw new FormatException($"There is no option {given.Keys.First()}.");

        string? Take(string option) => given.Remove(option, out string? value) ? value : null;

        string[] Names(string option)
        {
            string[] names = Take(option)?.Split(',') ?? Choices[option];
            return names.Except(Choices[option]).FirstOrDefault() is { } unknown
                ? throw new FormatException($"{option} has no choice \"{unknown}\".")
                : [.. Choices[option].Intersect(names)];
        }

        int Count(string option, int usual) => Take(option) switch
        {
            null => usual,
            var word when int.TryParse(word, CultureInfo.InvariantCulture, out int count) && count > 0 => count,
            var word => throw new FormatException($"{option} is \"{word}\", but it must be a positive whole number."),
        };
    }

    /// <summary>Runs the chosen methods on each repeat. Repeat i draws its data from seed i, whatever else is chosen.</summary>
    public Series[] Run(Method[] methods, Func<Random, Trial> draw, int? repeats = null)
    {
        Series[] series = [.. Chosen(methods).Select(method => new Series(method, []))];
        for (int seed = 0; seed < (repeats ?? Repeats); seed++)
        {
            var trial = draw(new Random(seed));
            Array.ForEach(series, one => one.Outcomes.Add(one.Method.Time(trial)));
        }

        return series;
    }

    public IEnumerable<Method> Chosen(Method[] methods) => methods.Where(method => Methods.Contains(method.Key));
}
