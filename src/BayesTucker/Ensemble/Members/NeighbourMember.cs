using BayesTucker.HoldOuts;
using BayesTucker.Kernels;
using BayesTucker.Neighbours;
using BayesTucker.Predictors;

namespace BayesTucker.Members;

/// <summary>A series, a field or an interpolation as a member.</summary>
internal sealed record NeighbourMember(NeighbourFit Fit) : Member
{
    public override string Kind => Fit.Model.Name;

    public override string Description => Fit.Model.Description + Fit.Transform.Kind switch
    {
        ValueTransform.Sqrt => ", on the square roots of the values",
        ValueTransform.Log => ", on the logarithms of the values",
        _ => "",
    };

    public override Predictor Predictor => Fit;

    public override TestErrors Test(TestSet tests, Workspace workspace) =>
        TestErrors.Of(Fit.AtGaps(tests.Entries, workspace), tests);
}
