using BayesTucker.Cli.Output;
using BayesTucker.IO;

namespace BayesTucker.Cli.Fitting;

/// <summary>What a fit knows about the tensor, whether it came from one model or from several.</summary>
internal abstract class Estimate
{
    /// <summary>The model whose factors stand for the fit, if there is one.</summary>
    public virtual TuckerModel? Model => null;

    /// <summary>What a report should say about how the fit was made.</summary>
    public virtual IReadOnlyList<string> Notes => [];

    /// <summary>A saved estimate, and the labels and geometry of its data.</summary>
    public static (Estimate Estimate, TensorData Description) Load(string path, CancellationToken cancellation)
    {
        var saved = ModelFile.Load(path, cancellation);
        return (saved.Blend is { } blend ? new BlendEstimate(blend) : new ModelEstimate(saved.Model), saved.Description);
    }

    /// <summary>Saves it, if it has a <see cref="Model"/>.</summary>
    public virtual void Save(string path, TensorData like, CancellationToken cancellation) =>
        ModelFile.Save(path, Model!, like, cancellation);

    /// <summary>The predictive mean of every entry.</summary>
    public abstract DenseTensor Mean();

    /// <summary>A copy of the data with the predictive mean for each NaN.</summary>
    public abstract DenseTensor Fill(DenseTensor data);

    /// <summary>The predictive standard deviation of every entry, noise included.</summary>
    public abstract DenseTensor Std();

    /// <summary>The predictions of some entries.</summary>
    public abstract Prediction[] Predict(IReadOnlyList<int[]> indices, Uncertainty uncertainty);

    /// <summary>Random tensors, if it has a <see cref="Model"/>.</summary>
    public virtual IEnumerable<DenseTensor> Draw(int count, int seed, Uncertainty uncertainty) =>
        Model!.Draw(count, seed, uncertainty);

    /// <summary>Joint draws of some entries, if it has a <see cref="Model"/>.</summary>
    public virtual double[][] Draw(IReadOnlyList<int[]> indices, int count, int seed, Uncertainty uncertainty) =>
        Model!.Draw(indices, count, seed, uncertainty);

    /// <summary>Adds at least rank, noiseStd, lowerBound, iterations and converged, and any warnings.</summary>
    public abstract void Describe(Summary summary);
}
