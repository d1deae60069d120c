using BayesTucker.Auto;
using BayesTucker.Datasets;
using BayesTucker.Ensemble;
using BayesTucker.HoldOuts;
using BayesTucker.Kernels;
using BayesTucker.Members;
using BayesTucker.NewSamples;
using BayesTucker.Preparing;

namespace BayesTucker.Updating;

/// <summary>
/// Applies a blend's members to slices that they have not seen. What a model cannot explain in such a slice is correlated, so the
/// members are weighed and calibrated again, on entries of these slices that are held out in gaps like theirs.
/// </summary>
internal sealed class NewSlices(Blend blend, SparseTensor slices, int mode, CancellationToken cancellation)
{
    /// <summary>
    /// Few slices give few test entries, so they are hidden in turns. Each turn applies every member once more.
    /// </summary>
    private const int MostTurns = 6;

    private readonly SparseTensor _entries = Projector.Checked(slices, blend.Lead.Sizes, mode);

    public Projection Project()
    {
        var found = Projector.Project(blend.Lead, _entries, mode, cancellation);
        return new Projection(found, mode, () => new TuckerBlend(Calibrate(found.Model)));
    }

    private Blend Calibrate(TuckerModel lead)
    {
        using var workspace = new Workspace(lead.Options.Threads) { Cancellation = cancellation };
        var (data, mask) = (Dataset.Of(_entries), GapMask.Of(_entries));
        var range = ValueRange.Of(data);
        Member[] members =
            [.. blend.Members.Where(member => Suits(member, mask, range.Least)).DefaultIfEmpty(new TuckerMember(blend.Lead))];
        var outages = Outages.Find(mask);
        List<(TestSet Tests, TestErrors[] Errors)> turns = [];
        for (int turn = 0; turn < MostTurns && turns.Sum(one => one.Tests.Count) < TestSet.Enough; turn++)
        {
            var hidden = new HoldOut(
                data, HoldOut.LikeGaps(
                    outages, _entries.Count, TestSet.Share(_entries.Count), blend.Given.Seed + turn, TestSet.LeastPart));
            if (hidden.Count > 0 && hidden.Count < _entries.Count)
            {
                var tests = TestSet.Of(hidden, mask?.Without(hidden.Entries), range.Unit) with { OutageMode = outages?.Mode };
                var rest = hidden.Rest.Gather();
                turns.Add((tests, Array.ConvertAll(members, member => Apply(member, rest).Test(tests, workspace))));
            }
        }

        bool isNeverNegative = blend.IsNeverNegative && range.Least >= 0;
        if (turns.Sum(turn => turn.Tests.Count) < TestSet.LeastEntries)
        {
            return Blend.Untested(lead) with { IsNeverNegative = isNeverNegative };
        }

        var channels = blend.Mixing.ChannelMode is { } n && n != mode
            ? SliceUnits.Learn(data, n, SliceUnits.FewestEntries) : null;
        var comparison = new ModelComparison(TestSet.Join(turns.ConvertAll(turn => turn.Tests)), channels, workspace.Workers);
        foreach (var (k, member) in members.Index())
        {
            comparison.Enter(Apply(member, _entries), TestErrors.Join(turns.ConvertAll(turn => turn.Errors[k])));
        }

        var (mixing, report) = comparison.Decide(mask);
        return new Blend(comparison.Kept, comparison.Kept.OfType<TuckerMember>().FirstOrDefault()?.Model ?? lead, mixing, report)
        {
            IsNeverNegative = isNeverNegative,
        };
    }

    /// <summary>A neighbour model can go on in time or space, but it knows nothing of new channels.</summary>
    private bool Suits(Member member, GapMask? mask, double least) => member switch
    {
        TuckerMember { Model: var model } => model.HasStructure && model.Fitted.Preparation.Transform.Takes(least),
        AverageMember { Steps.Transform: var transform } => transform.Takes(least),
        NeighbourMember { Fit: var fit } => mask is not null && fit.Transform.Takes(least)
            && fit.Model.Fits([.. fit.Shape.Select((size, n) => n == mode ? size + _entries.Sizes[n] : size)]),
        _ => false,
    };

    private Member Apply(Member member, SparseTensor entries) => member switch
    {
        TuckerMember { Model: var model } => new TuckerMember(Projector.Project(model, entries, mode, cancellation).Model),
        NeighbourMember neighbours => new ContinuedMember(neighbours, mode, neighbours.Fit.Shape[mode], entries.ToDense()),
        _ => new AverageMember(((AverageMember)member).Steps.ForNewSlices(Dataset.Of(entries), mode)),
    };
}
