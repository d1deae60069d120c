using System.CommandLine;
using BayesTucker.Cli.Arguments;

namespace BayesTucker.Cli.Fitting;

/// <summary><c>--auto</c>: a blend of the settings that do best on held-out entries.</summary>
internal sealed class AutoRoute : FitRoute
{
    private readonly Flag _auto = new("--auto", "Choose the smoothing and the noise model, and calibrate the error bars.");

    public override IReadOnlyList<Option> Options => [_auto];

    public override Estimate Fit(FitJob job, ParseResult line)
    {
        // The library takes these two for "not given", and would choose in spite of them.
        foreach (var (name, word) in new[] { ("--smooth", "none"), ("--noise", "gaussian") })
        {
            if (word.Equals(line.GetValue<string>(name), StringComparison.OrdinalIgnoreCase))
            {
                throw new ArgumentException($"{_auto.Name} and {name} {word} do not work together. Leave one out.");
            }
        }

        var (options, progress, cancellation) = (job.Options, job.Progress, job.Cancellation);
        return new BlendEstimate(
            job.Data.Dense is { } dense ? Tucker.CompleteAuto(dense, options, progress, cancellation)
            : job.Goal == Goal.Decompose ? Tucker.DecomposeAuto(job.Data.Sparse!, options, progress, cancellation)
            : Tucker.CompleteAuto(job.Data.Sparse!, options, progress, cancellation));
    }
}
