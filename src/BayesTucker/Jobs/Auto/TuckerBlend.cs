using System.Diagnostics.CodeAnalysis;
using BayesTucker.Auto;
using BayesTucker.Ensemble;
using BayesTucker.Predictors;

namespace BayesTucker;

/// <summary>
/// The result of an automatic fit: a weighted average of Tucker models and of models of each entry's neighbours, with calibrated
/// intervals. It is immutable and safe to share between threads.
/// </summary>
public sealed class TuckerBlend : ITensorEstimate
{
    internal TuckerBlend(Blend parts)
    {
        Parts = parts;
        Predictor = new Mixture(Array.ConvertAll(parts.Members, member => member.PredictorOf(Shape)), parts.Mixing)
        {
            Threads = Model.Predictor.Threads,
            Saturation = Model.Saturation,
            Weights = parts.Record.Weights(Model.Fitted.Excluded, parts.Given.Clean),
            Limits = parts.Limits,
        };
        if (parts.Directions is var (angles, sines))
        {
            Predictor = new AnglePredictor(Predictor, new TuckerBlend(sines).Predictor, angles)
            {
                Threads = Predictor.Threads,
                Weights = Predictor.Weights,
            };
        }
    }

    /// <inheritdoc/>
    public IReadOnlyList<int> Shape => Model.Shape;

    /// <summary>
    /// The Tucker model with the most weight, or the best one that was tried if none has any. Use it for the rank and the
    /// factors. In a channel of <see cref="TuckerOptions.Angles"/> it describes (1 + cos θ) · 180/π in place of the angle θ.
    /// </summary>
    public TuckerModel Model => Parts.Lead;

    /// <summary>The Tucker models of the blend, with <see cref="Model"/> first. Each was fitted to all of the data.</summary>
    public IReadOnlyList<TuckerModel> Models => Array.AsReadOnly(Parts.Models);

    /// <summary>The test on single entries, and then one for each other <see cref="GapKind"/> that the data has.</summary>
    public IReadOnlyList<BlendTest> Tests => Array.AsReadOnly(Parts.Tests);

    /// <summary>
    /// The error of each channel in its own unit, on the single entries and the outages of the <see cref="Tests"/>. It is empty
    /// if the data has no channels. An angle's is worked out from its coordinates', and its bias and coverage are NaN.
    /// </summary>
    public IReadOnlyList<ChannelError> ChannelErrors => Array.AsReadOnly(Parts.ChannelErrors());

    /// <summary>What was chosen and why, in sentences fit to show to a user.</summary>
    public IReadOnlyList<string> Reasons => [.. Explanation.Of(Parts)];

    /// <summary>The models of every family that take part in the answer, the heaviest first.</summary>
    public IReadOnlyList<FittedModel> Members => Array.AsReadOnly(Parts.Members);

    /// <summary>
    /// Each mode's correlations and leading patterns, as the member of the family "kronecker" learnt them. It is empty if that
    /// has no weight, and leaves out a mode of over 320 indices.
    /// </summary>
    public IReadOnlyList<ModeStructure> ModeStructures =>
        Parts.Members.Select(member => member.ModeStructures).FirstOrDefault(modes => modes.Count > 0, []);

    /// <inheritdoc/>
    public IReadOnlyList<string> Warnings => WarningDetails.Sentences();

    /// <inheritdoc/>
    public IReadOnlyList<FitWarning> WarningDetails => field ??= [.. Parts.Warnings()];

    /// <inheritdoc/>
    public Screening Screening => Parts.Record.Screening;

    Predictor ITensorEstimate.Predictor => Predictor;

    internal Predictor Predictor { get; }

    internal Blend Parts { get; }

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

    /// <summary>The leading model and the <see cref="Reasons"/>, each on a line.</summary>
    public override string ToString() => string.Join(Environment.NewLine, [Model.ToString(), .. Reasons]);
}
