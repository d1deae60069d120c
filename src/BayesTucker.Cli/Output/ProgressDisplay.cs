using System.Diagnostics;
using System.Runtime.CompilerServices;
using Spectre.Console;

namespace BayesTucker.Cli.Output;

/// <summary>
/// A line that follows a fit and vanishes when it ends. No other type touches Spectre.Console, so a piped run never loads it.
/// </summary>
internal sealed class ProgressDisplay(StatusContext status) : IProgress<FitProgress>, IProgress<BlockProgress>
{
    private const long QuickBytes = 1 << 20;

    private readonly Stopwatch _clock = Stopwatch.StartNew();

    /// <summary>Runs a fit, and shows its progress if someone is watching.</summary>
    public static T Follow<T>(Terminal terminal, Func<IProgress<FitProgress>?, T> fit) =>
        terminal.IsWatched ? Show(terminal, "Starting", fit) : fit(null);

    /// <summary>Runs work that reports nothing, and shows that it goes on.</summary>
    public static T During<T>(Terminal terminal, string doing, Func<T> work) =>
        terminal.IsWatched ? Show(terminal, doing, _ => work()) : work();

    /// <summary>The same for reading, unless the file is too small for that to take any time.</summary>
    public static T Reading<T>(Terminal terminal, string path, Func<T> read) =>
        File.Exists(path) && new FileInfo(path).Length < QuickBytes ? read() : During(terminal, "Reading", read);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static T Show<T>(Terminal terminal, string doing, Func<IProgress<FitProgress>, T> fit)
    {
        var console = AnsiConsole.Create(
            new AnsiConsoleSettings { Out = new Screen(terminal.Messages), Interactive = InteractionSupport.Yes });
        return console.Status().Spinner(Spinner.Known.Dots).Start(doing, status => fit(new ProgressDisplay(status)));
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
