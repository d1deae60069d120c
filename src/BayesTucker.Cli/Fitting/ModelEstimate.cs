using BayesTucker.Cli.Output;

namespace BayesTucker.Cli.Fitting;

/// <summary>The estimate that one model gives.</summary>
internal sealed class ModelEstimate(TuckerModel model) : Estimate
{
    public override TuckerModel Model => model;

    public override DenseTensor Mean() => model.Reconstruct();

    public override DenseTensor Fill(DenseTensor data) => model.Fill(data);

    public override DenseTensor Std() => model.PredictStd();

    public override Prediction[] Predict(IReadOnlyList<int[]> indices, Uncertainty uncertainty) =>
        model.Predict(indices, uncertainty);

    public override void Describe(Summary summary)
    {
        double snr = model.SnrDecibels;
        summary.Line("Observed", Words.Share(model.ObservedCount, model.Shape)).Field("observed", model.ObservedCount);
        summary.Line("Rank", Words.Sizes(model.Rank)).Field("rank", model.Rank);
        summary.Line("Noise", $"{model.NoiseStd:G4}" + (double.IsFinite(snr) ? $" (signal to noise {snr:F1} dB)" : ""))
            .Field("noiseStd", model.NoiseStd).Field("snrDecibels", snr);
        summary.Line("Explained", $"{Words.Percent(model.ExplainedShare)} of the sum of squares")
            .Field("explainedShare", model.ExplainedShare);
        DescribeSmoothness(summary);
        DescribeSaturation(summary);
        summary.Line("Sweeps", $"{model.Iterations}, {(model.Converged ? "converged" : "not converged")}")
            .Field("lowerBound", model.LowerBound).Field("iterations", model.Iterations).Field("converged", model.Converged)
            .Field("rankLimitReached", model.RankLimitReached).Field("hasStructure", model.HasStructure);

        summary.WarnIf(
            !model.HasStructure, "No structure was found: the data looks like noise alone, and every fitted value is zero.");
        summary.WarnIf(!model.Converged, "The fit stopped before it converged. Raise --max-iterations.");
        summary.WarnIf(model.RankLimitReached, "The rank reached its limit, so a higher --max-rank may fit better.");
    }

    private void DescribeSaturation(Summary summary)
    {
        double[] levels = [.. new[] { model.Saturation.Floor, model.Saturation.Ceiling }.OfType<double>()];
        if (levels.Length > 0)
        {
            summary.Line("Saturated at", $"{string.Join(" and ", levels)}, which no filled value passes")
                .Field("saturatedAt", levels);
        }
    }

    private void DescribeSmoothness(Summary summary)
    {
        if (!model.Options.Smoothing.Equals(Smoothing.None))
        {
            int[] modes = [.. Enumerable.Range(0, model.Rank.Count).Where(n => model.Smoothness[n].Strength > 0)];
            summary.Line("Smooth modes", modes.Length > 0 ? string.Join(", ", modes) : "none").Field("smoothModes", modes);
        }
    }
}
