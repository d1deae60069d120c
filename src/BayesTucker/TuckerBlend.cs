using BayesTucker.Auto;
using BayesTucker.Predictors;

namespace BayesTucker;

/// <summary>
/// The result of an automatic fit: a weighted average of up to four models, with calibrated intervals.
/// It is immutable and safe to share between threads.
/// </summary>
public sealed class TuckerBlend : ITensorEstimate
{
    private readonly TuckerModel[] _models;

    internal TuckerBlend(TuckerModel[] models, BlendTest[] tests, GapPattern? pattern)
    {
        (_models, Tests, Pattern) = (models, Array.AsReadOnly(tests), pattern);
        Predictor = new Mixture(Array.ConvertAll(models, model => model.Predictor), new FibreMixing(models, tests, pattern))
        {
            Threads = Model.Predictor.Threads,
            Saturation = Model.Saturation,
            Weights = Model.Predictor.Weights,
        };
    }

    /// <inheritdoc/>
    public IReadOnlyList<int> Shape => Model.Shape;

    /// <summary>The model with the most weight. Use it for the rank, the factors and projections.</summary>
    public TuckerModel Model => _models[0];

    /// <summary>The models that have a weight, the heaviest first. Each was fitted to all of the data.</summary>
    public IReadOnlyList<TuckerModel> Models => Array.AsReadOnly(_models);

    /// <summary>The test on single entries and, if many gaps are whole fibres, a second one that applies to those.</summary>
    public IReadOnlyList<BlendTest> Tests { get; }

    /// <summary>What was chosen and why, in sentences fit to show to a user.</summary>
    public IReadOnlyList<string> Reasons => [.. Explanation.Of(this)];

    /// <inheritdoc/>
    public IReadOnlyList<string> Warnings => Model.Warnings;

    Predictor ITensorEstimate.Predictor => Predictor;

    internal Predictor Predictor { get; }

    internal GapPattern? Pattern { get; }

    /// <inheritdoc/>
    public DenseTensor Reconstruct() => Predictor.Reconstruct();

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

    /// <inheritdoc cref="ITensorEstimate.DrawAt"/>
    public double[][] Draw(
        IReadOnlyList<int[]> indices, int count, int seed = 0, Uncertainty uncertainty = Uncertainty.Observation) =>
        Predictor.Draw(indices, count, seed, uncertainty);

    /// <inheritdoc cref="ITensorEstimate.Impute"/>
    public IEnumerable<DenseTensor> Impute(DenseTensor data, int count, int seed = 0) =>
        Predictor.Impute(data, count, seed, Uncertainty.Observation);

    /// <summary>The leading model and the <see cref="Reasons"/>, each on a line.</summary>
    public override string ToString() => string.Join(Environment.NewLine, [Model.ToString(), .. Reasons]);
}
