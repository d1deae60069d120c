namespace BayesTucker.Benchmarks.Paper;

/// <summary>The paper's experiments, all but those on MRI, as Markdown. The figures of docs/results.md come from here.</summary>
internal sealed class PaperCommand : ICommand
{
    public string Name => "paper";

    public string Summary => "The paper's synthetic and chemometrics tables, beside those of its rivals.";

    public int Run(string[] arguments)
    {
        Plan plan;
        RealSet[] sets;
        try
        {
            plan = Plan.Parse(arguments);
            sets = plan.Parts.Any(part => part is "real-btd" or "real-btc") ? ReadSets(plan) : [];
        }
        catch (FormatException error)
        {
            Console.Error.WriteLine($"{error.Message}\nUsage: {Plan.Usage}");
            return 2;
        }
        catch (IOException error)
        {
            Console.Error.WriteLine(
                $"{error.Message}\nThe chemometrics tables need the files that docs/results.md lists. Name their folder with"
                + $" --data or {Plan.DataVariable}, or leave those tables out with --parts synthetic-btd,synthetic-btc.");
            return 2;
        }

        Dictionary<string, Action> parts = new()
        {
            ["synthetic-btd"] = () => SyntheticTables.Decomposition(plan),
            ["synthetic-btc"] = () => SyntheticTables.Completion(plan),
            ["real-btd"] = () => RealTables.Decomposition(plan, sets),
            ["real-btc"] = () => RealTables.Completion(plan, sets),
        };
        Array.ForEach(plan.Parts, part => parts[part]());
        return 0;
    }

    private static RealSet[] ReadSets(Plan plan) => plan.DataFolder switch
    {
        null or "" => throw new DirectoryNotFoundException("No data folder is given."),
        var folder when !Directory.Exists(folder) => throw new DirectoryNotFoundException($"The data folder {folder} is absent."),
        var folder => Array.ConvertAll(plan.Sets, name => RealSet.Read(folder, name)),
    };
}
