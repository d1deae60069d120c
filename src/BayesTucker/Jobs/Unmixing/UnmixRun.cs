using System.Numerics.Tensors;
using BayesTucker.Kernels;

namespace BayesTucker.Unmixing;

/// <summary>From a Tucker fit to pure components: count them on its core, refine them on the data, find their errors.</summary>
internal sealed class UnmixRun(Workspace workspace, DenseTensor data, double[]? blank, TuckerModel model, UnmixOptions options)
{
    // Between these sizes no square overflows, so the data is used where it lies.
    private const double LeastSize = 1e-30, MostSize = 1e30;

    // A loss higher by one noise variance is a step of one standard deviation, so a sweep that gains this much moves nothing.
    private const double NoiseShare = 0.05;

    // The field's usual tolerance. Where the model does not hold, the loss is not noise and its last digits mean nothing.
    private const double LossShare = 1e-6;

    // A half is wanted only for a congruence, to three digits.
    private const double HalfLossShare = 1e-4;
    private const int MostSweeps = 2000;

    private readonly Parafac _parafac = new(workspace, options.AllowNegative);

    public PureComponents Run()
    {
        UnmixCheck.RefuseNoise(model);
        double size = Math.Abs(TensorPrimitives.MaxMagnitude(model.Core.Values));
        double unit = size is > LeastSize and < MostSize ? 1 : size;
        if (!options.AllowNegative)
        {
            UnmixCheck.RefuseNegative(data, unit);
        }

        double[]? given = EntryPrecisions.Given(options.Fit, model, data);
        var measured = Measure(unit, given, EntryPrecisions.OfSlices(workspace, model, 0));
        double tuckerNoise = Math.Pow(model.NoiseStd / unit, 2) / EntryPrecisions.MeanWeight(options.Fit, data);
        var signal = DenoisedSignal.Of(workspace, model, unit);
        var seen = measured.HasSharedGaps() ? Measurements.Of(workspace, model.Reconstruct(), unit, measured.Mask()) : null;
        var search =
            new CountSearch(_parafac, signal, seen, measured, tuckerNoise * data.Length / measured.Count, options.Fit.Seed);
        var trials = search.Run(options.Components);
        var chosen = options.Components is { } count ? trials[count - 1] : trials.Last(trial => trial.IsAccepted);

        double tolerance = (NoiseShare * tuckerNoise) + (LossShare * chosen.Fit.Loss * measured.Count / data.Length);
        var refined = _parafac.Fit(measured, chosen.Fit.Loadings, 0, tolerance, MostSweeps);
        var loadings = refined.Loadings.Normalised();
        var samples = SampleFit.Of(workspace, measured, loadings[1..], options.AllowNegative);
        loadings[0] = samples.Amounts;
        double parameters = loadings[0].Rows * (data.Shape.Sum() - data.Order + 1.0);
        double noise = samples.Losses.Sum() / Math.Max(measured.Count - parameters, 1);

        var warnings = UnmixWarnings.OfCount(trials, chosen.Evidence.Count, search.Limit, options.AllowNegative).ToList();
        warnings.AddRange(options.Components is null ? UnmixWarnings.OfArtefact(trials, chosen.Evidence.Count) : []);
        var covariances = LoadingCovariance.Of(workspace, measured, loadings, noise);
        var std = new MatrixView[data.Order];
        for (int n = 0; n < std.Length; n++)
        {
            var equations = n == 0 ? samples.Equations : measured.Equations(n, loadings);
            std[n] = n == 0
                ? covariances[n].AmountStd(workspace, equations, loadings[n], _ => noise)
                : covariances[n].SpectrumStd(workspace, equations, loadings[n], noise);
            warnings.AddRange(UnmixWarnings.OfCoverage(n, equations));
        }

        double[] halves = SplitHalf.Congruences(
            loadings, (parity, start) => _parafac.Fit(measured.Half(parity), start, HalfLossShare, 0, MostSweeps));
        warnings.AddRange(UnmixWarnings.OfComponents(loadings, std, halves, isCountGiven: options.Components is not null));
        if (!refined.Converged)
        {
            warnings.Add(new(
                WarningCodes.NotConverged,
                $"The components were still changing after {MostSweeps} sweeps, so the data hardly determines them."));
        }

        // A new sample has no learnt noise level of its own, so the fitted ones that it is compared with do without theirs.
        double[]? weights = EntryPrecisions.OfSlices(workspace, model, 1);
        var compared = EntryPrecisions.Repeated(weights, data.Shape[0]) is { } repeated
            ? SampleFit.Of(workspace, Measure(unit, given, repeated), loadings[1..], options.AllowNegative)
            : samples;
        var quantifier = new Quantifier(
            loadings[1..],
            options.AllowNegative,
            unit,
            noise,
            covariances[0],
            JitteredCholesky.InvertGram(workspace, workspace.Multiply(loadings[0], loadings[0].T)).Copy(),
            ResidualLimit.Of(compared, parameters, 1 - chosen.Evidence.ExplainedShare),
            weights,
            blank);

        // The count was chosen on the denoised signal. What is reported refers to the measurements, so each figure has one value.
        double Explained(SampleFit fit) => 1 - (fit.Losses.Sum() / measured.Energy);
        CountEvidence Reported(CountTrial trial)
        {
            using var scope = workspace.Scope();
            return ReferenceEquals(trial, chosen)
                ? trial.Evidence with { ExplainedShare = Explained(samples), SplitHalf = halves.Min() }
                : trial.Evidence with
                {
                    ExplainedShare = Explained(SampleFit.Of(workspace, measured, trial.Fit.Loadings[1..], options.AllowNegative)),
                };
        }

        var findings = new Findings([.. trials.Select(Reported)], halves, Explained(samples), [.. warnings]);
        return new PureComponents(quantifier, std[1..], quantifier.Describe(workspace, compared), findings);
    }

    private Measurements Measure(double unit, double[]? given, double[]? learnt) =>
        Measurements.Of(workspace, data, unit, EntryPrecisions.Product(given, learnt));
}
