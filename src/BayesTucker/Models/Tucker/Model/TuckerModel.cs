using System.Diagnostics.CodeAnalysis;
using BayesTucker.Classic;
using BayesTucker.Constraints;
using BayesTucker.Datasets;
using BayesTucker.Kernels;
using BayesTucker.Posteriors;
using BayesTucker.Predictors;
using BayesTucker.Preparing;
using BayesTucker.Tensors;
using MathNet.Numerics.LinearAlgebra;

namespace BayesTucker;

/// <summary>
/// A fitted model: the posterior of the core, the factors and the noise. It is immutable and safe to share between threads.
/// Each learnt factor's components come in order of importance, and the largest entry of each is positive.
/// If the options centre, standardise or transform the data, the core, the factors and the noise level describe the data after
/// that, and every prediction undoes it.
/// </summary>
/// <example><code>
/// TuckerModel model = Tucker.Complete(TensorFile.Read("readings.npy").ToDense());
/// var (mean, std) = model.Predict(2, 10, 17);
/// TuckerModel smaller = model.Truncate(model.RankForShare(0.99));
/// Console.WriteLine($"{mean:F2} ± {1.96 * std:F2}; {smaller.Rank}");
/// </code></example>
public sealed partial class TuckerModel : TuckerTensor, ITensorEstimate
{
    internal TuckerModel(Fitted fitted, TuckerOptions options)
        : base(fitted.Core, fitted.Means)
    {
        Fitted = fitted;
        Options = options with { Weights = null, SparseWeights = null, FixedFactors = null, WarmStart = null };
        var weights = fitted.Record.Weights(fitted.Excluded, options.Clean);
        var limits = ValueLimits.Of(options) with { Unfilled = fitted.Unfilled };
        Predictor = fitted.Preparation == Preparation.None
            ? new TuckerPredictor(fitted)
            {
                Threads = options.Threads,
                Saturation = fitted.Saturation,
                Weights = weights,
                Limits = limits,
            }
            : new PreparedPredictor(new TuckerPredictor(fitted), fitted.Preparation)
            {
                Threads = options.Threads,
                Saturation = fitted.Saturation,
                Weights = weights,
                Limits = limits,
            };
    }

    /// <summary>The options of the fit, without its weights, fixed factors and warm start.</summary>
    public TuckerOptions Options { get; }

    /// <summary>
    /// The noise level, in the data's unit. With robust noise it is the level of the entries that are not outliers.
    /// </summary>
    public double NoiseStd => Fitted.NoiseStd;

    /// <summary>The signal's variance over the noise's, in decibels. It is negative infinity if there is no signal.</summary>
    public double SnrDecibels =>
        Compute(Fitted.SignalVariance) is > 0 and double signal
            ? 10 * Math.Log10(signal / Fitted.UnitNoiseVariance)
            : double.NegativeInfinity;

    /// <summary>The share of the observed entries' weighted sum of squares that the model explains.</summary>
    public double ExplainedShare => Fitted.Summary.ExplainedShare;

    /// <summary>The number of entries that the fit saw.</summary>
    public long ObservedCount => Fitted.Summary.ObservedCount;

    /// <summary>The final bound on the log evidence of the data, after division by its root mean square.</summary>
    public double LowerBound => Fitted.Summary.History[^1].LowerBound;

    /// <summary>The sweeps that led to this model. Trials that the rank search rejected are left out.</summary>
    public IReadOnlyList<FitProgress> History => Array.AsReadOnly(Fitted.Summary.History);

    /// <summary>The number of sweeps, rejected trials included.</summary>
    public int Iterations => Fitted.Summary.Iterations;

    /// <summary>False if the fit stopped at <see cref="TuckerOptions.MaxIterations"/> before it met its tolerance.</summary>
    public bool Converged => Fitted.Summary.Converged;

    /// <summary>True if a mode kept every component that the rank limit allowed, so that a higher limit may fit better.</summary>
    public bool RankLimitReached => Fitted.Summary.RankLimitReached;

    /// <summary>False if the data looks like noise alone. The core is then zero.</summary>
    public bool HasStructure => Fitted.Summary.HasStructure;

    /// <summary>The roughness penalty that each mode learnt.</summary>
    public IReadOnlyList<Smoothness> Smoothness => Array.ConvertAll(Fitted.Modes, mode => mode.Smoothness);

    /// <summary>
    /// Where data with gaps was found to be saturated. Filled values and predicted measurements stay within it.
    /// The signal, and so <see cref="TuckerTensor.Reconstruct"/>, may pass it.
    /// </summary>
    public Saturation Saturation => Fitted.Saturation;

    /// <inheritdoc/>
    public IReadOnlyList<string> Warnings => WarningDetails.Sentences();

    /// <inheritdoc/>
    public IReadOnlyList<FitWarning> WarningDetails =>
    [
        .. Screening.Warnings(Options.Clean),
        .. Warning.Applying(
            (!HasStructure, new(WarningCodes.NoStructure, Options.Prepares
                ? "No structure was found beyond what the preparation took out, such as the offsets."
                : "No structure was found: the data looks like noise alone, and every fitted value is zero.",
                Shape.Count(size => size > 1) > 1 ? null
                    : "One series has no pattern that repeats along another mode. Use --auto, or --fold day if it has times.")),
            (!Converged, new(
                WarningCodes.NotConverged,
                "The fit stopped before it converged.",
                "Raise --max-iterations (TuckerOptions.MaxIterations).")),
            (RankLimitReached, new(
                WarningCodes.RankLimit,
                "The rank reached its limit, so a higher --max-rank (TuckerOptions.MaxRank) may fit better."))),
        .. Fitted.Diagnosis.WarningDetails,
        .. Fitted.Unfilled?.Warnings() ?? [],
    ];

    /// <inheritdoc/>
    public Screening Screening => Fitted.Record.Screening;

    Predictor ITensorEstimate.Predictor => Predictor;

    internal Predictor Predictor { get; }

    internal Fitted Fitted { get; }

    /// <inheritdoc/>
    public DenseTensor PredictStd(Uncertainty uncertainty = Uncertainty.Observation) => Predictor.PredictStd(uncertainty);

    /// <inheritdoc/>
    public Prediction Predict(params int[] index) => Predict([index], Uncertainty.Observation)[0];

    /// <inheritdoc/>
    public Prediction[] Predict(IReadOnlyList<int[]> indices, Uncertainty uncertainty = Uncertainty.Observation) =>
        Predictor.Predict(indices, uncertainty);

    /// <inheritdoc/>
    public DenseTensor Fill(DenseTensor data) => Predictor.Fill(data);

    /// <inheritdoc/>
    public DenseTensor Fill(SparseTensor data) => Predictor.Fill(data);

    /// <inheritdoc/>
    public IEnumerable<DenseTensor> Draw(int count, int seed = 0, Uncertainty uncertainty = Uncertainty.Observation) =>
        Predictor.Draw(count, seed, uncertainty);

    /// <inheritdoc/>
    public double[][] DrawAt(
        IReadOnlyList<int[]> indices, int count, int seed = 0, Uncertainty uncertainty = Uncertainty.Observation) =>
        Predictor.Draw(indices, count, seed, uncertainty);

    /// <summary>The same as <see cref="DrawAt"/>, which every kind of estimate has.</summary>
    /// <inheritdoc cref="ITensorEstimate.DrawAt" path="/param"/>
    public double[][] Draw(
        IReadOnlyList<int[]> indices, int count, int seed = 0, Uncertainty uncertainty = Uncertainty.Observation) =>
        Predictor.Draw(indices, count, seed, uncertainty);

    /// <inheritdoc cref="ITensorEstimate.Impute"/>
    [SuppressMessage("ApiDesign", "RS0027", Justification = "This overload is released, so its default cannot move.")]
    public IEnumerable<DenseTensor> Impute(DenseTensor data, int count, int seed = 0) =>
        Predictor.Impute(data, count, seed, Uncertainty.Observation);

    /// <inheritdoc/>
    public IEnumerable<DenseTensor> Impute(DenseTensor data, int count, int seed, Uncertainty uncertainty) =>
        Predictor.Impute(data, count, seed, uncertainty);

    /// <summary>The observed entries that lie furthest from the fit, the furthest first.</summary>
    /// <param name="data">A tensor of the model's shape.</param>
    /// <param name="threshold">The least distance, in standard deviations of an entry's noise.</param>
    public IReadOnlyList<Outlier> FindOutliers(DenseTensor data, double threshold = 4) =>
        FindOutliers(SparseTensor.FromDense(data), threshold);

    /// <inheritdoc cref="FindOutliers(DenseTensor, double)"/>
    public IReadOnlyList<Outlier> FindOutliers(SparseTensor data, double threshold = 4)
    {
        ArgumentNullException.ThrowIfNull(data);
        Shapes.CheckSame(data.Sizes, Sizes, "data");
        ArgumentOutOfRangeException.ThrowIfLessThan(threshold, 0);
        var (cells, steps) = (new Cells(data), Fitted.Preparation);
        double[] means = Compute(workspace => Fitted.MeanAt(workspace, cells.List!.Value)), values = steps.Apply(data).Storage;
        double NoiseAt(int e) => Fitted.Scale * Math.Sqrt(Fitted.NoiseVariance(data.IndexStorage, e));
        double Score(int e) => (values[e] - means[e]) / NoiseAt(e);
        double Expected(int e) => steps.Undo(data.IndexOf(e), means[e], NoiseAt(e)).Mean;
        return
        [
            .. Enumerable.Range(0, data.Count)
                .Where(e => Math.Abs(Score(e)) > threshold)
                .Select(e => new Outlier(new IndexList(data.IndexOf(e)), data.Storage[e], Expected(e), Score(e)))
                .OrderByDescending(outlier => Math.Abs(outlier.Score)),
        ];
    }

    /// <summary>The noise level of each slice of a mode. They differ with slice noise, and if it was standardised.</summary>
    /// <param name="mode">The mode, counted from 0.</param>
    public double[] SliceNoiseStd(int mode)
    {
        double level = NoiseStd / Math.Sqrt(Fitted.MeanVariance(Mode(mode)));
        var units = Fitted.Preparation.Units?.Mode == mode ? Fitted.Preparation.Units : null;
        return [.. Mode(mode).SlicePrecision.Select((precision, i) => (units?.Gain(i) ?? 1) * level / Math.Sqrt(precision))];
    }

    /// <summary>The posterior covariance of one row of a factor.</summary>
    /// <param name="mode">The mode, counted from 0.</param>
    /// <param name="row">The index in that mode.</param>
    public Matrix<double> FactorCovariance(int mode, int row)
    {
        var factor = Mode(mode);
        ArgumentOutOfRangeException.ThrowIfNegative(row);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(row, factor.Mean.Rows);
        using var workspace = NewWorkspace();
        var root = factor.Covariance.Root(workspace, row);
        return workspace.Multiply(root.T, root).ToMatrix();
    }

    /// <summary>The posterior standard deviation of each entry of a factor.</summary>
    /// <param name="mode">The mode, counted from 0.</param>
    public Matrix<double> FactorStd(int mode) => Compute(workspace =>
    {
        var variances = Mode(mode).Covariance.Diagonals(workspace, workspace.Identity(Rank[mode]));
        DensePrediction.ToStd(1, variances.Span);
        return variances.ToMatrix();
    });

    /// <summary>The posterior standard deviation of each entry of the core.</summary>
    public DenseTensor CoreStd() => Compute(workspace =>
    {
        var covariance = Fitted.CoreCovariance;
        MatrixView Pick(int rank, int mode) =>
            covariance.VarianceFactor(workspace, mode, workspace.Identity(rank), SharedBasisCovariance.Zero(rank, rank));
        var variances = workspace.Multiply(covariance.VarianceCore(workspace), [.. Rank.Select(Pick)]);
        DensePrediction.ToStd(Fitted.Scale, variances.Span);
        return DenseTensor.FromView(variances);
    });

    /// <summary>Each component's share of the signal's sum of squares. A mode's shares add up to 1.</summary>
    /// <param name="mode">The mode, counted from 0.</param>
    public double[] ComponentShares(int mode)
    {
        Shapes.CheckMode(mode, Rank.Count);
        return Compute(workspace => Fitted.Shares(workspace, mode));
    }

    /// <summary>
    /// The smallest rank that holds a share of the signal's sum of squares, dropping the weakest components first.
    /// </summary>
    /// <param name="share">A number from 0 to 1, such as 0.999.</param>
    public int[] RankForShare(double share) =>
        share is >= 0 and <= 1
            ? Compute(workspace => Fitted.RankHolding(workspace, share))
            : throw new ArgumentOutOfRangeException(nameof(share), share, "A share lies between 0 and 1.");

    /// <summary>A model with the leading components only. What the others held is added to its noise level.</summary>
    /// <param name="rank">The number of components to keep in each mode.</param>
    public TuckerModel Truncate(params int[] rank)
    {
        ArgumentNullException.ThrowIfNull(rank);
        return rank.Length == Rank.Count && rank.Zip(Rank).All(pair => pair.First >= 1 && pair.First <= pair.Second)
            ? new TuckerModel(Compute(workspace => Fitted.Truncated(workspace, rank)), Options)
            : throw new ArgumentException(
                $"A model of rank {Shapes.Place(Core.View.Shape)} cannot be cut to {Shapes.Place(rank)}. "
                + "Give each mode from 1 to its rank.");
    }

    /// <summary>The same tensor with orthonormal factors and an all-orthogonal core: the HOSVD of the predictive mean.</summary>
    public TuckerTensor ToOrthonormal() => Compute(workspace => OrthonormalForm.Of(workspace, Fitted.Core, Fitted.Means));

    /// <summary>The rank, the noise level, the explained share and how the fit ended, on one line.</summary>
    public override string ToString()
    {
        string found = HasStructure ? $"rank {Shapes.Place(Core.View.Shape)}" : "no structure found";
        string ending = (Converged ? "converged in" : "not converged after") + $" {Iterations} sweeps";
        string limit = RankLimitReached ? ", at the rank limit" : "";
        return FormattableString.Invariant(
            $"{Shapes.Describe(Sizes)} model: {found}, noise {NoiseStd:G4}, {100 * ExplainedShare:F2}% explained, ")
            + ending + limit;
    }

    internal override Workspace NewWorkspace() => new(Options.Threads);

    internal override DenseTensor Expand(int[] start, int[] size) => Predictor.Reconstruct(new Box(start, size));

    internal override void Overwrite(DenseTensor result) => Predictor.Reconstruct(result);

    private FittedMode Mode(int mode)
    {
        Shapes.CheckMode(mode, Fitted.Modes.Length);
        return Fitted.Modes[mode];
    }

    private T Compute<T>(Func<Workspace, T> compute)
    {
        using var workspace = NewWorkspace();
        return compute(workspace);
    }
}
