using System.CommandLine;
using BayesTucker.Cli.Output;

namespace BayesTucker.Cli.Fitting;

/// <summary>The ways to fit, of which a command line chooses one.</summary>
internal sealed class Routes
{
    private readonly FitRoute[] _routes =
    [
        new SingleFit(),
        new AutoRoute(),
        new BlockRoute(),
    ];

    public IEnumerable<Option> Options => _routes.SelectMany(route => route.Options);

    /// <summary>Takes a route, showing its progress if someone is watching.</summary>
    public static Estimate Follow(FitRoute route, FitJob job, ParseResult line, Terminal terminal) => terminal.IsWatched
        ? ProgressDisplay.Show(terminal, progress => route.Fit(job with { Progress = progress }, line))
        : route.Fit(job, line);

    public FitRoute Choose(ParseResult line) =>
        Array.FindAll(_routes, route => route.Options is [var first, ..] && line.GetResult(first) is { Implicit: false }) switch
        {
            [] => _routes[0],
            [var route] => route,
            var several => throw new ArgumentException(
                $"{string.Join(" and ", several.Select(route => route.Options[0].Name))} do not work together. Leave one out."),
        };

    private sealed class SingleFit : FitRoute
    {
        public override IReadOnlyList<Option> Options => [];

        public override Estimate Fit(FitJob job, ParseResult line) => new ModelEstimate(job.FitModel());
    }
}
