using BayesTucker.Auto;
using BayesTucker.Datasets;
using BayesTucker.Ensemble;
using BayesTucker.Fitting;
using BayesTucker.HoldOuts;
using BayesTucker.Kernels;
using BayesTucker.Members;
using BayesTucker.Mixings;
using BayesTucker.Preparing;
using MathNet.Numerics.LinearAlgebra;

namespace BayesTucker.Updating;

/// <summary>One update of a model or a blend with the data so far.</summary>
/// <param name="data">The data so far.</param>
/// <param name="growth">Where the model's indices lie in it.</param>
/// <param name="threads">The number of threads.</param>
/// <param name="progress">Told after each sweep.</param>
internal sealed class Updater(Dataset data, Growth growth, int? threads, IProgress<FitProgress>? progress)
{
    /// <summary>
    /// A blend tries a higher rank, which costs more than the rest of an update, each time the data grows by this factor.
    /// </summary>
    private const double RankGrowth = 1.25;

    /// <summary>A choice no longer holds once the data has grown by this factor, or the error on new slices has.</summary>
    private const double Outgrown = 2;

    private SparseTensor Observed => field ??= data.Gather();

    public ModelUpdate Update(TuckerModel model)
    {
        var options = model.Options with { Threads = threads, FixedFactors = FixedFactors(model) };
        string? reason = NoStart(model);
        var updated = FitRun.Fit(data, options with { WarmStart = reason is null ? growth.Widened(model) : null }, progress);
        return new ModelUpdate(updated, growth.Added, Project(Blend.Untested(model)), reason);
    }

    public ModelUpdate Update(Blend blend)
    {
        var given = blend.Given with { Threads = threads, FixedFactors = FixedFactors(blend.Lead) };
        var (mask, range) = (GapMask.Of(Observed), ValueRange.Of(data));

        // The old choice seldom fails, so the refit does not wait for the look at the new slices.
        var look = threads == 1 ? Task.FromResult(Look(blend)) : Task.Run(() => Look(blend));
        string? reason = Outdated(blend, mask, range.Least);
        var refitted = reason is null ? Refit(blend, given, mask, range.Least) : null;
        var (slices, failure) = look.GetAwaiter().GetResult();
        reason ??= failure;
        var updated = reason is null ? new TuckerBlend(refitted!) : AutoFit.Fit(data, given, progress);
        return new ModelUpdate(updated, growth.Added, slices, reason);
    }

    /// <summary>A second look at slices that raise an alarm, since it costs about as much as the update.</summary>
    private static string? Failing(Blend blend, Projection slices)
    {
        // The lead's alarm is only a hint: the blend may fill an unusual day as well as ever.
        return 2 * slices.Alarms().Count(alarm => alarm.Novelty > Outgrown * alarm.Limit) >= slices.Novelty.Count
            && slices.Estimate is TuckerBlend { Tests: [{ Count: > 0, Error: var error }, ..] }
            && error > Outgrown * blend.Tests[0].Error
            ? FormattableString.Invariant(
                $"The error on the new slices is {error:G3}, where it used to be {blend.Tests[0].Error:G3}.")
            : null;
    }

    private (Projection? Slices, string? Failure) Look(Blend blend) =>
        Project(blend) is { } slices ? (slices, Failing(blend, slices)) : default;

    private string? Outdated(Blend blend, GapMask? mask, double least)
    {
        bool hasGaps = Observed.Count < Tensors.Shapes.Cells(data.Shape);
        return blend.Mixing is not DepthMixing mixing ? "The model is of format version 1, which knew no neighbour models."
            : Observed.Count >= Outgrown * blend.ChosenFrom ? "The data has doubled since the last choice."
            : hasGaps && !blend.Tests[0].WasHeldOut ? "The data has gaps now, and the last choice was not tested on any."
            : mixing.Mask is not null && mask is null ? "The data has become too large or too sparse for the last choice."
            : blend.Members.Append(new TuckerMember(blend.Lead)).Any(member => least < 0 && IsTransformed(member))
                ? "The data has negative values now, which the chosen transform does not take."
            : blend.Models.Select(NoStart).FirstOrDefault(reason => reason is not null && blend.Lead.HasStructure);

        static bool IsTransformed(Member member) => ValueTransform.None != member switch
        {
            TuckerMember { Model.Options.Transform: var kind } => kind,
            NeighbourMember { Fit.Transform.Kind: var kind } => kind,
            _ => ((AverageMember)member).Steps.Transform.Kind,
        };
    }

    private string? NoStart(TuckerModel model) =>
        !model.HasStructure ? "The old model had found no structure."
        : model.Options.UncompressedModes?.Any(growth.HasChanged) == true
            ? "An uncompressed mode has changed, and with it the core."
        : null;

    private Matrix<double>?[]? FixedFactors(TuckerModel model)
    {
        bool IsGiven(int n) => model.Fitted.Modes[n].IsFixed && model.Options.UncompressedModes?.Contains(n) != true;
        int[] given = [.. Enumerable.Range(0, data.Shape.Length).Where(IsGiven)];
        return given is [] ? null
            : Array.FindIndex(given, growth.HasChanged) is >= 0 and int k
                ? throw new ArgumentException(
                    $"Mode {given[k]} has a fixed factor, which has no rows for other indices. Fit afresh.")
            : [.. model.Factors.Select((factor, n) => IsGiven(n) ? factor : null)];
    }

    /// <summary>The mode that grew by the most slices is scored. New sensors beside a new day are left out of it.</summary>
    private Projection? Project(Blend blend)
    {
        int mode = growth.Added.Index().MaxBy(added => (added.Item.Length, data.Shape[added.Index])).Index;
        return growth.Added[mode] is not [] && blend.Lead.HasStructure
            && growth.NewSlices(Observed, mode) is { Count: > 0 } slices
            && blend.Lead.Fitted.Preparation.Transform.Takes(slices.Storage.Min())
            ? new NewSlices(blend, slices, mode, data.Cancellation).Project()
            : null;
    }

    private Blend Refit(Blend blend, TuckerOptions given, GapMask? mask, double least)
    {
        using var workspace = new Workspace(threads) { Cancellation = data.Cancellation };
        double Stage(double count) => Math.Floor(Math.Log(count / blend.ChosenFrom, RankGrowth));
        bool mayGrow = Stage(Observed.Count) > Stage(blend.Lead.ObservedCount);
        var refitter = new Refitter(data, new TuckerFitter(given, progress), workspace)
        {
            HasMoved = Enumerable.Range(0, data.Shape.Length).Any(growth.HasMoved),
            MayGrow = (rises, _) => mayGrow && rises == 0,
        };
        Member[] members = Array.ConvertAll(blend.Members, Refitted);
        return blend with
        {
            Members = members,
            Lead = (members.OfType<TuckerMember>().FirstOrDefault()
                ?? (TuckerMember)Refitted(new TuckerMember(blend.Lead))).Model,
            Mixing = ((DepthMixing)blend.Mixing).For(mask, data.Shape, growth.Places),
            IsNeverNegative = blend.IsNeverNegative && least >= 0,
        };

        Member Refitted(Member member) => refitter.Refit(
            member is TuckerMember { Model: var model } ? new TuckerMember(growth.Widened(model)) : member,
            mayGrow ? Effort.Warm : Effort.Brief);
    }
}
