using System.Diagnostics.CodeAnalysis;
using BayesTucker.Blocks;
using BayesTucker.Datasets;
using BayesTucker.Predictors;

namespace BayesTucker;

/// <summary>
/// The blended predictions of a fit in blocks. It is immutable. It keeps each entry's mean and standard deviation and no
/// posterior, so its draws vary each entry by itself.
/// </summary>
public sealed class BlockResult : ITensorEstimate
{
    internal BlockResult(BlockPredictor predictor, BlockSummary summary) => (Predictor, Summary) = (predictor, summary);

    /// <inheritdoc/>
    public IReadOnlyList<int> Shape => new IndexList(Predictor.Shape);

    /// <summary>The predictive mean of every entry: the data, completed and denoised.</summary>
    public DenseTensor Mean => field ??= Held(0) ?? Predictor.Reconstruct();

    /// <summary>The predictive standard deviation of every entry, noise included.</summary>
    public DenseTensor Std => field ??= Held(1) ?? PredictStd();

    /// <summary>The blocks, their ranks and their noise level.</summary>
    public BlockSummary Summary { get; }

    /// <inheritdoc/>
    public IReadOnlyList<string> Warnings => WarningDetails.Sentences();

    /// <inheritdoc/>
    public IReadOnlyList<FitWarning> WarningDetails => Warning.Applying(
        (!Summary.Converged, new(
            WarningCodes.NotConverged,
            "A block stopped before it converged.",
            "Raise --max-iterations (TuckerOptions.MaxIterations).")),
        (Summary.EmptyCount > 0, new(WarningCodes.EmptyBlocks, FormattableString.Invariant(
            $"Nothing is observed in {Summary.EmptyCount:N0} of the blocks. Far from data they hold its mean."))));

    /// <inheritdoc/>
    public Screening Screening => Screening.NotAsked;

    Predictor ITensorEstimate.Predictor => Predictor;

    internal BlockPredictor Predictor { get; }

    /// <inheritdoc/>
    public DenseTensor Reconstruct() => Mean;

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

    /// <inheritdoc cref="ITensorEstimate.Impute"/>
    [SuppressMessage("ApiDesign", "RS0027", Justification = "This overload is released, so its default cannot move.")]
    public IEnumerable<DenseTensor> Impute(DenseTensor data, int count, int seed = 0) =>
        Predictor.Impute(data, count, seed, Uncertainty.Observation);

    /// <inheritdoc/>
    public IEnumerable<DenseTensor> Impute(DenseTensor data, int count, int seed, Uncertainty uncertainty) =>
        Predictor.Impute(data, count, seed, uncertainty);

    /// <inheritdoc/>
    public override string ToString() => Summary.ToString();

    /// <summary>One of the maps as it lies in memory, if no bounds would change it.</summary>
    private DenseTensor? Held(int map) =>
        Predictor.Limits.IsUniform && Predictor.Maps[map] is ArrayBoxes held ? new(held.Storage, held.Shape) : null;
}
