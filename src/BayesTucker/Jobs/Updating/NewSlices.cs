using BayesTucker.Analysis;
using BayesTucker.Auto;
using BayesTucker.Datasets;
using BayesTucker.Ensemble;
using BayesTucker.Kernels;
using BayesTucker.NewSamples;
using BayesTucker.Plans;
using BayesTucker.Preparing;
using BayesTucker.TuckerTrials;

namespace BayesTucker.Updating;

/// <summary>Applies a blend to slices that it has not seen. Its members are weighed and calibrated again on them.</summary>
internal sealed class NewSlices(Blend blend, SparseTensor slices, int mode)
{
    private readonly SparseTensor _entries = Projector.Checked(slices, blend.Lead.Sizes, mode);

    public Projection Project(CancellationToken cancellation)
    {
        var found = Projector.Project(blend.Lead, _entries, mode, cancellation);
        return new Projection(found, mode, later => new TuckerBlend(Calibrate(found.Model, later)));
    }

    private Blend Calibrate(TuckerModel lead, CancellationToken cancellation)
    {
        using var workspace = new Workspace(lead.Options.Threads) { Cancellation = cancellation };
        var entries = Dataset.Of(_entries) with { Cancellation = cancellation };
        var channels = blend.Mixing.ChannelMode is { } n && n != mode
            ? SliceUnits.Learn(entries, n, SliceUnits.FewestEntries) : null;
        var data = new TrainingData(entries, blend.Given, workspace, double.PositiveInfinity)
        {
            Modes = new Arrangement((blend.Mixing as DepthMixing)?.Cover?.OrderedModes ?? [], null, null, channels, false),
        };
        var plan = new NewSlicesPlan(data, mode);
        FittedModel[] members = [.. blend.Members.Where(plan.Suits)];
        members = members is [] ? [.. new[] { new TuckerMember(blend.Lead) }.Where(plan.Suits)] : members;
        var calibrated = ModelSelection.Run(plan, [_ => members], workspace) is { } found
            ? Blend.Of(found, () => lead)
            : Blend.Untested(lead);
        return calibrated with { IsNeverNegative = blend.IsNeverNegative && data.Range.Least >= 0, Given = blend.Given };
    }
}
