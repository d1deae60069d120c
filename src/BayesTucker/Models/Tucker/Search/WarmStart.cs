using BayesTucker.Inference;
using BayesTucker.Tensors;

namespace BayesTucker.Search;

/// <summary>Turns a start that comes from outside a fit into one in the fit's own units of data and weights.</summary>
internal static class WarmStart
{
    /// <summary>Outliers bias the unit, and a wrong unit hides outliers. Each round removes most of the other's error.</summary>
    private const int RobustRounds = 3;

    public static StartingPoint Adapt(StartingPoint start, Problem problem)
    {
        start = WithWeights(start, problem);
        bool isRobust = problem.Options.Noise.HasFlag(NoiseModel.Robust);
        for (int round = 0; round < (isRobust ? RobustRounds : 1) && problem.Data.Scale > 0; round++)
        {
            double factor = start.IsUnitKnown ? start.Scale / problem.Data.Scale : BestMultiple(start, problem);
            start = start.Times(factor) with { Scale = problem.Data.Scale };
            if (isRobust)
            {
                var q = new Posterior(problem, start);
                q.UpdateMoments();
                q.Noise.Weights?.Update(q, keepSlices: true);
                start = start with { Weights = q.Noise.Weights };
            }
        }

        return WithNewRows(start, problem);
    }

    /// <summary>
    /// Rows of zeros stand for new slices. They are solved first, so that they do not bend the core in the first sweep.
    /// </summary>
    private static StartingPoint WithNewRows(StartingPoint start, Problem problem)
    {
        int[] modes = [.. start.Factors.Index()
            .Where(mode => Enumerable.Range(0, mode.Item.Rows).Any(i => !mode.Item.Row(i).ContainsAnyExcept(0)))
            .Select(mode => mode.Index)];
        if (modes is [] || problem.Data.Scale == 0)
        {
            return start;
        }

        var (q, method) = (new Posterior(problem, start), new SeparableMethod(problem.Data, problem.Workspace));
        q.UpdateMoments();
        Array.ForEach(modes, n => method.UpdateFactor(q, n, StepControl.For(problem.Tolerance * problem.Data.Count)));
        return start with { Factors = q.Means };
    }

    /// <summary>Takes over the slices' precisions if this fit learns them too, and otherwise their mean variance.</summary>
    private static StartingPoint WithWeights(StartingPoint start, Problem problem)
    {
        var weights = problem.Weights?.Copy();
        double precision = start.NoisePrecision * (weights?.Unit ?? 1);
        foreach (var (mode, slices) in (start.SlicePrecisions ?? []).Index())
        {
            if (weights is not null && problem.Options.Noise.HasFlag(NoiseModel.Slice))
            {
                weights.SetSlices(mode, slices);
            }
            else
            {
                precision /= slices.Average(slice => 1 / slice);
            }
        }

        weights?.Apply();
        return start with { NoisePrecision = precision, Weights = weights };
    }

    /// <summary>
    /// The multiple of the start's reconstruction that fits the data best, or 1 if the two have nothing in common.
    /// It follows any change of unit, and new slices, in which the reconstruction is zero, do not disturb it.
    /// </summary>
    private static double BestMultiple(StartingPoint start, Problem problem)
    {
        using var scope = problem.Workspace.Scope();
        var image = problem.Workspace.Tensor(start.Core.Shape);
        problem.Data.Backproject(start.Core, start.Factors, lessData: false, image);
        double energy = Elementwise.Dot(image.Span, start.Core.Span);
        double overlap = Elementwise.Dot(problem.Data.Project(start.Factors).Span, start.Core.Span);
        return overlap * overlap > Noise.LeastError * energy * problem.Data.Energy && energy > 0 ? overlap / energy : 1;
    }
}
