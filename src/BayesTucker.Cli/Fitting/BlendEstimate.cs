using BayesTucker.Cli.Output;
using BayesTucker.IO;

namespace BayesTucker.Cli.Fitting;

/// <summary>The estimate that an automatic fit gives. Its leading model stands for it where one is needed.</summary>
internal sealed class BlendEstimate(TuckerBlend blend) : Estimate
{
    public override TuckerModel Model => blend.Model;

    public override IReadOnlyList<string> Notes =>
    [
        "The settings were chosen automatically. This page shows the model with the most weight, before calibration.",
        string.Join(' ', blend.Reasons),
    ];

    public override void Save(string path, TensorData like, CancellationToken cancellation) =>
        ModelFile.Save(path, blend, like, cancellation);

    public override DenseTensor Mean() => blend.Reconstruct();

    public override DenseTensor Fill(DenseTensor data) => blend.Fill(data);

    public override DenseTensor Std() => blend.PredictStd();

    public override Prediction[] Predict(IReadOnlyList<int[]> indices, Uncertainty uncertainty) =>
        blend.Predict(indices, uncertainty);

    public override IEnumerable<DenseTensor> Draw(int count, int seed, Uncertainty uncertainty) =>
        blend.Draw(count, seed, uncertainty);

    public override double[][] Draw(IReadOnlyList<int[]> indices, int count, int seed, Uncertainty uncertainty) =>
        blend.Draw(indices, count, seed, uncertainty);

    public override void Describe(Summary summary)
    {
        new ModelEstimate(blend.Model).Describe(summary);
        foreach (var (k, reason) in blend.Reasons.Index())
        {
            summary.Line(k == 0 ? "Auto" : "", reason);
        }

        summary.Field("auto", new Summary()
            .Field("noise", Word(blend.Model.Options.Noise)).Field("reasons", blend.Reasons)
            .Field("tests", blend.Tests.Select(Fields)));
    }

    /// <summary>As <c>--noise</c> spells it.</summary>
    private static string Word(NoiseModel noise) =>
        noise.ToString().Replace(" ", "", StringComparison.Ordinal).ToLowerInvariant();

    private static Summary Fields(BlendTest test) => new Summary()
        .Field("fibreMode", test.FibreMode).Field("heldOut", test.WasHeldOut).Field("count", test.Count)
        .Field("rmse", test.Error).Field("coverage", test.Coverage).Field("intervalScale", test.IntervalScale)
        .Field("trials", test.Trials.Select(trial => new Summary()
            .Field("noise", Word(trial.Noise)).Field("smooth", trial.IsSmooth).Field("rmse", trial.Error)
            .Field("weight", trial.Weight)));
}
