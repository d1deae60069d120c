using BayesTucker.Datasets;
using BayesTucker.Fitting;
using BayesTucker.Kernels;
using BayesTucker.Members;

namespace BayesTucker.Ensemble;

/// <summary>Fits members to more data than they have seen, with the settings that they have.</summary>
internal sealed class Refitter(Dataset data, TuckerFitter fitter, Workspace workspace)
{
    /// <summary>True if the indices that the members have seen are no longer the first ones, in their order.</summary>
    public bool HasMoved { get; init; }

    /// <summary>Ends each Tucker model's search for a higher rank.</summary>
    public GrowthRule? MayGrow { get; init; }

    private DenseTensor Readings => field ??= data.Gather().ToDense();

    public Member Refit(Member member, Effort effort)
    {
        switch (member)
        {
            case TuckerMember { Model: var model }:
                return new TuckerMember(fitter.Refit(data, model, effort, MayGrow));
            case AverageMember { Steps: var steps }:
                return AverageMember.Learn(data, steps.Units?.Mode, steps.Transform.Kind);
            default:
                var fit = ((NeighbourMember)member).Fit.Relearn(Readings, workspace, HasMoved);
                fit.Solve(workspace);
                return new NeighbourMember(fit);
        }
    }
}
