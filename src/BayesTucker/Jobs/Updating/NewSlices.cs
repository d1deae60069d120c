using BayesTucker.Analysis;
using BayesTucker.Auto;
using BayesTucker.Constraints;
using BayesTucker.Datasets;
using BayesTucker.Ensemble;
using BayesTucker.HoldOuts;
using BayesTucker.Kernels;
using BayesTucker.Monitoring;
using BayesTucker.NewSamples;
using BayesTucker.Plans;
using BayesTucker.Preparing;
using BayesTucker.Tensors;
using BayesTucker.Training;
using BayesTucker.TuckerTrials;

namespace BayesTucker.Updating;

/// <summary>Applies a blend to slices that it has not seen. Its members are weighed and calibrated again on them.</summary>
internal sealed class NewSlices(Blend blend, SparseTensor slices, int mode)
{
    private readonly SparseTensor _entries = Projector.Checked(slices, blend.Lead.Sizes, mode);
    private readonly TuckerOptions _given = blend.Given.ForNewSlices(mode);

    private PowerTransform Transform => blend.Lead.Fitted.Preparation.Transform;

    /// <summary>
    /// Projects some slices of an update's data, with the old indices of the other modes, or says why it cannot.
    /// </summary>
    public static (Projection? Projection, string? WhyNot) Within(
        Blend blend, Dataset data, IndexMap moved, int mode, int[] slices)
    {
        if (!blend.Lead.HasStructure || blend.Directions?.Sines.Lead.HasStructure == false)
        {
            return (null, "the old model had found no structure to compare them with");
        }

        if (blend.Given.Angles?.Any(angle => angle.Mode == mode) == true)
        {
            return (null, "the model cannot tell which of the new channels are angles");
        }

        var entries = moved.Slices(data.Gather(), mode, slices);
        if (data is ListedData { AbsentIsZero: true })
        {
            // The zeros that the list leaves out are readings, and a score without them would be wrong.
            if (Shapes.Cells(entries.Sizes) > GapMask.MostCells)
            {
                return (null, "the new slices have more than 33 million cells");
            }

            entries = SparseTensor.FromDense(entries.ToDense(0));
        }

        return entries.Storage.Any(blend.Lead.Fitted.Preparation.Transform.Takes)
            ? (new NewSlices(blend, entries, mode).Project(data.Cancellation), null)
            : (null, "the new slices have no readings that the model can take");
    }

    /// <summary>Refuses readings that their channels cannot have.</summary>
    public NewSlices Checked()
    {
        _ = Angles.Of(Dataset.Of(_entries), _given);
        Transform.Check(_entries.Storage.Max());
        return this;
    }

    public Projection Project(CancellationToken cancellation)
    {
        var screened = new ScreenedSlices(_entries, mode, blend.Record, _given, Transform);
        var (sound, record) = (screened.Sound, TrackRecord.Of(screened.Screening, Precedent.None));
        NewSlices Mapped(Blend part, EntryMap coordinate) => new(part, Dataset.Of(sound).Map(coordinate).Gather(), mode);
        var (own, ofSines) = blend.Directions is var (angles, sines)
            ? (Mapped(blend, angles.Cosine), Mapped(sines, angles.Sine))
            : (new NewSlices(blend, sound, mode), null);
        var first = Projector.Project(blend.Lead, own._entries, mode, cancellation);
        var second =
            ofSines is null ? null : Projector.Project(blend.Directions!.Sines.Lead, ofSines._entries, mode, cancellation);
        return new Projection(first, mode, () => screened, later => new TuckerBlend(own.Calibrate(first.Model, later) with
        {
            Record = record,
            Directions = ofSines is null ? null : blend.Directions! with { Sines = ofSines.Calibrate(second!.Model, later) },
        }));
    }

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
