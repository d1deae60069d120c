using System.Diagnostics;
using System.Runtime.CompilerServices;
using Spectre.Console;

namespace BayesTucker.Cli.Output;

/// <summary>
/// A line that follows a fit and vanishes when it ends. No other type touches Spectre.Console, so a piped run never loads it.
/// </summary>
internal sealed class ProgressDisplay(StatusContext status) : IProgress<FitProgress>, IProgress<BlockProgress>
{
    private readonly Stopwatch _clock = Stopwatch.StartNew();

    /// <summary>Runs a fit, and shows its progress if someone is watching.</summary>
    public static T Follow<T>(Terminal terminal, Func<IProgress<FitProgress>?, T> fit) =>
        terminal.IsWatched ? Show(terminal, fit) : fit(null);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static T Show<T>(Terminal terminal, Func<IProgress<FitProgress>, T> fit)
    {
        var console = AnsiConsole.Create(
            new AnsiConsoleSettings { Out = new Screen(terminal.Messages), Interactive = InteractionSupport.Yes });
        return console.Status().Spinner(Spinner.Known.Dots).Start("Starting", status => fit(new ProgressDisplay(status)));
    }

    public void Report(FitProgress value)
    {
        if (value.Stage == FitStage.Neighbours)
        {
            status.Status = $"Learning from neighbouring entries [dim]({_clock.Elapsed.TotalSeconds:F0} s)[/]";
            return;
        }

        string stage = value.Stage switch
        {
            FitStage.Refining => "Refining",
            FitStage.Exact => "Refining exactly",
            _ => "Finding the rank",
        };
        status.Status = $"{stage}: rank [bold]{Words.Sizes(value.Rank)}[/], noise [bold]{value.NoiseStd:G4}[/] " +
            $"[dim](sweep {value.Iteration}, {_clock.Elapsed.TotalSeconds:F0} s)[/]";
    }

    public void Report(BlockProgress value) =>
        status.Status = $"Blocks: [bold]{value.Finished:N0}[/] of {value.Total:N0} [dim]({_clock.Elapsed.TotalSeconds:F0} s)[/]";

    /// <summary>Spectre.Console takes no writer but <see cref="Console.Error"/> itself for a screen.</summary>
    private sealed class Screen(TextWriter writer) : IAnsiConsoleOutput
    {
        public TextWriter Writer => writer;

        public bool IsTerminal => true;

        public int Width => Console.IsOutputRedirected || Console.WindowWidth <= 0 ? 80 : Console.WindowWidth;

        public int Height => 24;

        public void SetEncoding(System.Text.Encoding encoding)
        {
            // The terminal's writers are UTF-8 already.
        }
    }
}
