using BayesTucker.Analysis;
using BayesTucker.Auto;
using BayesTucker.Constraints;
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
    private readonly TuckerOptions _given = blend.Given.ForNewSlices(mode);

    /// <summary>Refuses readings that their channels cannot have.</summary>
    public NewSlices Checked()
    {
        GivenBounds.Of(_given)?.Check(Dataset.Of(_entries));
        _ = Angles.Of(Dataset.Of(_entries), _given);
        return this;
    }

    public Projection Project(CancellationToken cancellation)
    {
        if (blend.Directions is not var (angles, sines))
        {
            var found = Projector.Project(blend.Lead, _entries, mode, cancellation);
            return new Projection(found, mode, later => new TuckerBlend(Calibrate(found.Model, later)));
        }

        NewSlices ofCosines = Mapped(blend, angles.Cosine), ofSines = Mapped(sines, angles.Sine);
        var first = Projector.Project(blend.Lead, ofCosines._entries, mode, cancellation);
        var second = Projector.Project(sines.Lead, ofSines._entries, mode, cancellation);
        return new Projection(first, mode, later => new TuckerBlend(
            ofCosines.Calibrate(first.Model, later) with { Directions = new(angles, ofSines.Calibrate(second.Model, later)) }));
    }

    private NewSlices Mapped(Blend part, EntryMap coordinate) => new(part, Dataset.Of(_entries).Map(coordinate).Gather(), mode);

    private Blend Calibrate(TuckerModel lead, CancellationToken cancellation)
    {
        using var workspace = new Workspace(lead.Options.Threads) { Cancellation = cancellation };
        var entries = Dataset.Of(_entries) with { Cancellation = cancellation };
        var channels = blend.Mixing.ChannelMode is { } n && n != mode
            ? SliceUnits.Learn(entries, n, SliceUnits.FewestEntries) : null;
        var data = new TrainingData(entries, _given, workspace, double.PositiveInfinity)
        {
            Modes = new Arrangement((blend.Mixing as DepthMixing)?.Cover?.OrderedModes ?? [], null, null, channels, false),
        };
        var plan = new NewSlicesPlan(data, mode);
        FittedModel[] members = [.. blend.Members.Where(plan.Suits)];
        members = members is [] ? [.. new[] { new TuckerMember(blend.Lead) }.Where(plan.Suits)] : members;
        var calibrated = ModelSelection.Run(plan, [_ => members], workspace) is { } found
            ? Blend.Of(found, () => lead)
            : Blend.Untested(lead);
        return calibrated with { Limits = blend.Limits.ForNewSlices(_entries, mode, _given), Given = _given };
    }
}
