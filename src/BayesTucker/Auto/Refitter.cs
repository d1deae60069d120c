using BayesTucker.Auto.Members;
using BayesTucker.Datasets;
using BayesTucker.Kernels;

namespace BayesTucker.Auto;

/// <summary>Fits members to more data than they have seen, with the settings that they have.</summary>
internal sealed class Refitter(Dataset data, TuckerFitter fitter, Workspace workspace)
{
    private DenseTensor Readings => field ??= data.Gather().ToDense();

    public Member Refit(Member member, Effort effort)
    {
        switch (member)
        {
            case TuckerMember { Model: var model }:
                return new TuckerMember(fitter.Refit(data, model, effort));
            case AverageMember { Steps: var steps }:
                return AverageMember.Learn(data, steps.Units?.Mode, steps.Transform.Kind);
            default:
                var fit = ((NeighbourMember)member).Fit.Relearn(Readings, workspace);
                fit.Solve(workspace);
                return new NeighbourMember(fit);
        }
    }
}
