using BayesTucker.Members;
using BayesTucker.Mixings;

namespace BayesTucker.Auto;

/// <summary>All that a <see cref="TuckerBlend"/> holds.</summary>
/// <param name="Members">The members that have a weight, the heaviest first.</param>
/// <param name="Lead">The first Tucker model among them, or the best one that was tried if none has a weight.</param>
/// <param name="Mixing">Their weights and the calibration.</param>
/// <param name="Tests">How those were found.</param>
internal sealed record Blend(Member[] Members, TuckerModel Lead, Mixing Mixing, BlendTest[] Tests)
{
    /// <summary>True if the data had gaps and no value below zero.</summary>
    public bool IsNeverNegative { get; init; }

    /// <summary>The options that the caller gave, without those that hold data.</summary>
    public TuckerOptions Given
    {
        get;
        init => field = value with { Weights = null, SparseWeights = null, FixedFactors = null, WarmStart = null, Blocks = null };
    } = new() { Auto = true };

    /// <summary>The number of observed entries when the members were chosen.</summary>
    public long ChosenFrom { get; init; }

    /// <summary>The Tucker models, the leading one first.</summary>
    public TuckerModel[] Models => [.. Members.OfType<TuckerMember>().Select(member => member.Model).DefaultIfEmpty(Lead)];

    /// <summary>The blend of one model that no test has seen.</summary>
    public static Blend Untested(TuckerModel model)
    {
        var member = new TuckerMember(model);
        return new Blend(
            [member], model, DepthMixing.Single,
            [new BlendTest(null, false, 0, [member.Trial(double.NaN, 1)], double.NaN, double.NaN, 1)]);
    }
}
