using BayesTucker.Kernels;
using BayesTucker.Predictors;
using BayesTucker.Tensors;

namespace BayesTucker.Posteriors;

/// <summary>The predictions of one Tucker posterior.</summary>
internal sealed class TuckerPredictor(Fitted fitted) : Predictor(fitted.Shape)
{
    protected override void WriteMoments(Cells cells, Uncertainty uncertainty, double[]? mean, double[]? std, Workspace workspace)
    {
        if (cells.List is { } list)
        {
            (mean is null ? null : fitted.MeanAt(workspace, list))?.CopyTo(mean!, 0);
            (std is null ? null : fitted.StdAt(workspace, list, uncertainty))?.CopyTo(std!, 0);
            return;
        }

        var (start, size) = cells.Box!.Value;
        var part = Enumerable.Range(0, size.Length).Where(n => size[n] < Shape[n])
            .Aggregate(fitted, (whole, n) => whole.Slab(start[n], size[n], n));
        if (mean is not null)
        {
            part.WriteMean(workspace, new TensorView(mean, size));
        }

        if (std is not null)
        {
            part.WriteStd(workspace, uncertainty, new TensorView(std, size));
        }
    }

    protected override IEnumerable<double[]> Sample(Cells cells, int seed, Uncertainty uncertainty, Workspace workspace)
    {
        var sampler = new Sampler(fitted, seed, uncertainty);
        while (true)
        {
            yield return cells.List is { } list ? sampler.Next(workspace, list) : sampler.Next(workspace).Storage;
        }
    }
}
