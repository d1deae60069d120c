using System.Numerics.Tensors;
using BayesTucker.Datasets;
using BayesTucker.Fitting;
using BayesTucker.HoldOuts;
using BayesTucker.Inference;
using BayesTucker.Tensors;

namespace BayesTucker.Blocks;

/// <summary>
/// The fit of a block that is smooth but not of low rank, as a part of an image is. A search by growth is slow there, and
/// pruning costs detail. So the model starts at nearly full rank from a smooth fill, takes a few sweeps with the noise held,
/// and is averaged with that fill. Test entries choose the stiffness, the noise, the weights and the error bars.
/// Its constants were set by looking at the BrainWeb scan.
/// </summary>
/// <remarks>
/// It does not use the ensemble, whose error bars know a cell's depth in its gap but not the edges of an image. On that scan the
/// ensemble gave the same PSNR and coverage, and without noise its 95% intervals had an interval score 14% to 19% worse.
/// </remarks>
/// <param name="run">The block's run, with the caller's settings.</param>
/// <param name="block">The block, in a unit near its size.</param>
/// <param name="isOrdered">Whether each mode may be smooth.</param>
internal sealed class ImageFit(FitRun run, DenseData block, bool[] isOrdered)
{
    /// <summary>The fill takes the square of a mode's length in memory, and that length in time for each entry.</summary>
    public const int LongestMode = 1024;

    /// <summary>A block is smooth if its fill leaves less than this share of the test entries' variance.</summary>
    private const double Unexplained = 0.9;

    /// <summary>A model that leaves less than this share of the fill's error has found more than smoothness.</summary>
    private const double Breakthrough = 0.25;

    /// <summary>Each mode of the start may drop this share of the fill's error.</summary>
    private const double Negligible = 0.01;

    /// <summary>The model cannot follow every detail, so it is told of this much more variance than the noise has.</summary>
    private const double Slack = 1.5;

    /// <summary>The width, in entries, over which the two fits' disagreement is averaged.</summary>
    private const double Neighbourhood = 1.5;

    /// <summary>The fill damps the finest detail more than a thin plate does, as a scanner or a lens has blurred it.</summary>
    private const double Cubic = 2;

    /// <summary>The steps of the fill at each stiffness, and the sweeps of the trial. More of either gained nothing.</summary>
    private const int FillSteps = 5, TrialSweeps = 2;

    /// <summary>The search for a low rank need only show whether there is one, so it is short and loose.</summary>
    private const int SearchSweeps = 60, LeastLowRank = 6;
    private const double SearchTolerance = 1e-3;

    /// <summary>From a fill that suits noise of the signal's own size down to one that nearly interpolates.</summary>
    private static readonly double[] Stiffnesses = [0.5, 0.1, 0.02, 4e-3, 8e-4, 1.6e-4];

    private readonly FitSettings _settings = run.Settings;

    /// <summary>If the fill is no worse for being cut to this rank, a search below it is tried first.</summary>
    private readonly int[] _lowRank = Array.ConvertAll(block.Shape, size => Math.Max(size / 4, LeastLowRank));

    /// <summary>Null if the block is not smooth, or is of low rank.</summary>
    /// <param name="data">The block, in a unit near its size.</param>
    /// <param name="test">The entries to judge by.</param>
    public BlockEstimate? Fit(double[] data, HoldOut test)
    {
        int[] shape = block.Shape;
        double[] rest = test.Rest.Boxes(0).Read(Box.Whole(shape));
        var field = new SmoothField(rest, shape, isOrdered, Cubic, run.Workspace);
        var (fill, stiffness, error) = Relax(field, rest, test);
        if (!(error > 0 && error < Unexplained * Math.Pow(TensorPrimitives.StdDev<double>(test.Values), 2)))
        {
            return null;
        }

        var start = new FullRankStart(new TensorView(fill, shape), Negligible * error, _settings.Modes, run.Workspace);
        var gaps = new WideGaps(rest, shape, isOrdered);
        if (!gaps.HasBareSlice
            && test.MeanSquareError(start.Truncated(_lowRank)) <= error
            && SearchLowRanks(rest) is { RankLimitReached: false } narrow
            && test.MeanSquareError(narrow.Reconstruct().Storage) <= error)
        {
            return null;
        }

        // For a linear smoother, the noise variance is the product of an entry's errors when it is seen and when it is not.
        double noise = Math.Max(Math.Sqrt(error * Misfit(rest, fill)), 1e-3 * error);
        int cap = _settings.Options.MaxIterations;
        var model = Sweep(rest, start.StartingPoint(), noise, Math.Clamp(cap - 1, 1, TrialSweeps));
        double[] trial = gaps.Patch(model.Reconstruct().Storage, fill);
        if (!gaps.HasBareSlice && test.MeanSquareError(trial) < Breakthrough * error)
        {
            var resumed = _settings with { StartingPoint = StartingPoint.From(model.Fitted, run.Workspace) };
            var converged = BlockEstimate.Of(Run(data, resumed));
            gaps.Widen(converged.Std, fill, field, test);
            return converged;
        }

        double[] ours = test.Errors(trial), theirs = test.Errors(fill), disagreement = Disagreement(field, trial, fill);
        double weight = BestWeight(ours, theirs);
        // A model keeps much of its start, so the final one starts from the fill that has seen the test entries too.
        int sweeps = Math.Min(cap, TrialSweeps + 1);
        fill = field.Improve(data, stiffness, FillSteps);
        start = new FullRankStart(new TensorView(fill, shape), Negligible * error, _settings.Modes, run.Workspace);
        model = Sweep(data, start.StartingPoint(), noise, sweeps);
        double[] mean = Mix(gaps.Patch(model.Reconstruct().Storage, fill), fill, weight);
        double[] std = ErrorMap.Of(model.PredictStd().Storage, disagreement, test, Mix(ours, theirs, weight));
        gaps.Widen(std, fill, field, test);
        return new BlockEstimate(model, mean, std, Math.Sqrt(noise), sweeps, Converged: sweeps > TrialSweeps);
    }

    /// <summary>Lowers the stiffness for as long as that helps.</summary>
    private static (double[] Fill, double Stiffness, double Error) Relax(SmoothField field, double[] rest, HoldOut test)
    {
        (double[] Fill, double Stiffness, double Error) best = ([], 0, double.PositiveInfinity);
        foreach (double stiffness in Stiffnesses)
        {
            double[] fill = field.Improve(rest, stiffness, FillSteps);
            double error = test.MeanSquareError(fill);
            if (!(error < best.Error))
            {
                break;
            }

            best = (fill, stiffness, error);
        }

        return best;
    }

    private static double Misfit(double[] data, double[] fit)
    {
        var (sum, count) = (0.0, 0);
        for (int i = 0; i < data.Length; i++)
        {
            (sum, count) = double.IsNaN(data[i]) ? (sum, count) : (sum + ((data[i] - fit[i]) * (data[i] - fit[i])), count + 1);
        }

        return sum / count;
    }

    /// <summary>The weight on the first of two fits that makes the errors of their mean least.</summary>
    private static double BestWeight(double[] first, double[] second)
    {
        double[] gap = [.. second.Zip(first, (b, a) => b - a)];
        return Elementwise.Dot(gap, gap) is > 0 and double size ? Math.Clamp(Elementwise.Dot(gap, second) / size, 0, 1) : 1;
    }

    /// <summary>Overwrites the first.</summary>
    private static double[] Mix(double[] first, double[] second, double weight)
    {
        TensorPrimitives.Lerp(second, first, weight, first);
        return first;
    }

    private static double[] Disagreement(SmoothField field, double[] first, double[] second)
    {
        double[] gap = new double[first.Length];
        TensorPrimitives.Subtract(first, second, gap);
        Elementwise.Square(gap);
        return field.LocalMean(gap, Neighbourhood);
    }

    private TuckerModel SearchLowRanks(double[] data) => Run(data, _settings with
    {
        Modes = [.. _settings.Modes.Select((mode, n) => mode with { Limit = Math.Min(mode.Limit, _lowRank[n]) })],
        Options = _settings.Options with
        {
            Tolerance = SearchTolerance,
            MaxIterations = Math.Min(SearchSweeps, _settings.Options.MaxIterations),
        },
    });

    private TuckerModel Sweep(double[] data, StartingPoint start, double noise, int sweeps) => Run(data, _settings with
    {
        StartingPoint = start with { NoisePrecision = start.Scale * start.Scale / (Slack * noise), HeldSweeps = sweeps },
        Options = _settings.Options with { MaxIterations = sweeps },
    });

    private TuckerModel Run(double[] data, FitSettings settings) =>
        run.Fit(block with { Cells = new ArrayBoxes(data, block.Shape) }, settings);
}
