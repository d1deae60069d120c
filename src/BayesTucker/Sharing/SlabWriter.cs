using BayesTucker.Blocks;
using BayesTucker.Kernels;
using BayesTucker.Observations;
using BayesTucker.Posteriors;
using BayesTucker.Tensors;

namespace BayesTucker.Sharing;

/// <summary>Writes a model's predictions for one member's run of a mode, a few slices at a time.</summary>
internal sealed class SlabWriter(TuckerModel model, int mode, Team team, CancellationToken cancellation)
{
    private const int SlabCells = 1 << 20;

    /// <summary>Writes the predictive means, but for the entries that are observed and have no weight of zero.</summary>
    public void WriteMean(IBoxSink sink, IBoxSource? observed, IBoxSource? weights) => ForEach(sink, (part, box, slab, work) =>
    {
        part.WriteMean(work, slab);
        if (observed is null)
        {
            return;
        }

        part.Saturation.Limit(slab.Span);
        Span<double> known = work.Numbers(slab.Length), weight = work.Numbers(weights is null ? 0 : slab.Length);
        observed.Read(box, known);
        weights?.Read(box, weight);
        for (int i = 0; i < weight.Length; i++)
        {
            known[i] = weight[i] > 0 ? known[i] : double.NaN;
        }

        ObservedEntries.CopyTo(known, slab.Span);
    });

    /// <summary>Writes the predictive standard deviations, noise included.</summary>
    public void WriteStd(IBoxSink sink) =>
        ForEach(sink, (part, _, slab, workspace) => part.WriteStd(workspace, Uncertainty.Observation, slab));

    private void ForEach(IBoxSink sink, Action<Fitted, Box, TensorView, Workspace> predict)
    {
        int[] shape = model.Sizes;
        using var workspace = model.NewWorkspace();
        var (first, count) = EntryRedistribution.EvenRange(shape[mode], team.Member, team.Size);
        int step = (int)Math.Max(1, SlabCells / (Shapes.Cells(shape) / shape[mode]));
        for (int done = 0; done < count; done += Math.Min(step, count - done))
        {
            cancellation.ThrowIfCancellationRequested();
            using var scope = workspace.Scope();
            var box = Box.Whole([.. shape]);
            (box.Start[mode], box.Size[mode]) = (first + done, Math.Min(step, count - done));
            var slab = workspace.Tensor(box.Size);
            predict(model.Fitted.Slab(box.Start[mode], box.Size[mode], mode), box, slab, workspace);
            sink.Write(box, slab.Span);
        }
    }
}
