using BayesTucker.Tensors;

namespace BayesTucker.Blocks;

/// <summary>What the fit of one block gives, in the unit that it was fitted in.</summary>
/// <param name="Model">The last model.</param>
/// <param name="Mean">Each entry's predictive mean.</param>
/// <param name="Std">Each entry's predictive standard deviation.</param>
/// <param name="NoiseStd">The noise level.</param>
/// <param name="Sweeps">The number of sweeps that led here.</param>
/// <param name="Converged">False if the sweeps ran out.</param>
internal sealed record BlockEstimate(TuckerModel Model, double[] Mean, double[] Std, double NoiseStd, int Sweeps, bool Converged)
{
    public static BlockEstimate Of(ITensorEstimate fit)
    {
        var model = (fit as TuckerBlend)?.Model ?? (TuckerModel)fit;
        double[] std = fit.PredictStd().Storage;

        // After a transform, the model's own noise level is on another scale.
        double noise = model.Options.Transform == ValueTransform.None ? model.NoiseStd
            : std.Zip(fit.PredictStd(Uncertainty.Signal).Storage, (whole, signal) => whole - signal).Average();
        return new(model, fit.Reconstruct().Storage, std, noise, model.Iterations, model.Converged);
    }

    /// <summary>Hands the arrays over, in the data's unit.</summary>
    public FittedBlock Finish(BlockRecord record, double unit)
    {
        Elementwise.Scale(unit, Mean);
        Elementwise.Scale(unit, Std);
        record = record with { Rank = [.. Model.Rank], NoiseStd = unit * NoiseStd, LowerBound = Model.LowerBound };
        return new FittedBlock(record with { Iterations = Sweeps, Converged = Converged }, Mean, Std);
    }
}
