using BayesTucker.Auto;
using BayesTucker.Constraints;
using BayesTucker.Datasets;
using BayesTucker.Ensemble;
using BayesTucker.Fitting;
using BayesTucker.HoldOuts;
using BayesTucker.Monitoring;
using BayesTucker.Tensors;
using BayesTucker.Training;
using BayesTucker.TuckerTrials;

namespace BayesTucker.Updating;

/// <summary>One update of a model or a blend with the data so far.</summary>
/// <param name="raw">The data so far.</param>
/// <param name="screening">Its bad readings, which are not learnt.</param>
/// <param name="moved">Where the model's indices lie in it.</param>
/// <param name="choices">What the caller adds to the model's own options.</param>
/// <param name="progress">Told after each sweep.</param>
internal sealed class Updater(
    Dataset raw, Screening screening, IndexMap moved, UpdateOptions choices, IProgress<FitProgress>? progress)
{
    /// <summary>
    /// A blend tries a higher rank, which costs more than the rest of an update, each time the data grows by this factor.
    /// </summary>
    private const double RankGrowth = 1.25;

    /// <summary>A choice no longer holds once the data has grown by this factor, or the error on new slices has.</summary>
    private const double Outgrown = 2;

    private readonly Dataset _data = screening.Hide(raw);

    public ModelUpdate Update(TuckerModel model)
    {
        var options = Carried(model.Options, model);
        string? reason = model.HasStructure ? moved.ObstacleTo(model) : "The old model had found no structure.";
        var updated = FitRun.Fit(_data, options with { WarmStart = reason is null ? moved.Widened(model) : null }, progress);
        return new ModelUpdate(updated, moved.Added, Project(Blend.Around(model)), reason);
    }

    public ModelUpdate Update(Blend blend)
    {
        if (blend.Directions is not { Sines: var sines })
        {
            return UpdateNumbers(blend);
        }

        var angles = Angles.Of(_data, blend.Given.WithChannelsAt(moved.Places))!;
        var first = Mapped(angles.Cosine).UpdateNumbers(blend with { Directions = null, Record = TrackRecord.None });
        var second = Mapped(angles.Sine).UpdateNumbers(sines);
        var joined = ((TuckerBlend)first.Estimate).Parts with { Directions = new(angles, ((TuckerBlend)second.Estimate).Parts) };
        return new ModelUpdate(
            new TuckerBlend(joined), moved.Added, Project(blend), first.ChoseAfresh ?? second.ChoseAfresh);
    }

    private Updater Mapped(EntryMap coordinate) => new(_data.Map(coordinate), Screening.NotAsked, moved, choices, progress);

    private TuckerOptions Carried(TuckerOptions old, TuckerModel model) =>
        old.WithChannelsAt(moved.Places).With(choices) with { FixedFactors = moved.FixedFactors(model) };

    private ModelUpdate UpdateNumbers(Blend blend)
    {
        var given = Carried(blend.Given, blend.Lead);

        // The old choice seldom fails, so the refit does not wait for the look at the new slices.
        var look = choices.Threads == 1 ? Task.FromResult(Look(blend)) : Task.Run(() => Look(blend));
        return AutoFit.WithTrainingData(_data, given, progress, training =>
        {
            double count = training.HasGaps ? training.Observed.Count : Shapes.Cells(raw.Shape);
            double Stage(double observed) => Math.Floor(Math.Log(observed / blend.ChosenFrom, RankGrowth));
            var refit = new Refitting { Moved = moved, IsThorough = Stage(count) > Stage(blend.Lead.ObservedCount) };
            string? reason = Outdated(blend, training, count, refit);
            var refitted = reason is null ? new TuckerBlend(Refit(blend, training, refit)) : null;
            var (slices, failure) = look.GetAwaiter().GetResult();
            reason ??= failure;
            return new ModelUpdate(reason is null ? refitted! : AutoFit.FitOrFallBack(training), moved.Added, slices, reason);
        });
    }

    private static string? Outdated(Blend blend, TrainingData data, double count, Refitting refit) =>
        blend.Mixing is not DepthMixing mixing ? "The model is of format version 1, which knew no neighbour models."
        : count >= Outgrown * blend.ChosenFrom ? "The data has doubled since the last choice."
        : data.HasGaps && !blend.Tests[0].WasHeldOut ? "The data has gaps now, and the last choice was not tested on any."
        : !data.HasGaps && blend.Tests[0].WasHeldOut ? "The data has no gaps now, and the last choice was made for filling them."
        : mixing.Mask is not null && data.Mask is null ? "The data has become too large or too sparse for the last choice."
        : HasNewKindOfGap(blend, mixing, data.Mask) ? "The data has a kind of gap now that the last choice was not tested on."
        : blend.Members.Append(new TuckerMember(blend.Lead)).Select(member => member.Obstacle(data, refit))
            .FirstOrDefault(reason => reason is not null);

    private static bool HasNewKindOfGap(Blend blend, DepthMixing mixing, GapMask? mask)
    {
        var pattern = new GapPattern(mask, []);
        return (pattern.Outages is not null && !blend.Tests.Any(test => test.Kind == GapKind.Outage))
            || pattern.Slices.Select(lost => lost.Mode).Concat(pattern.UntestedModes).Any(mode => !mixing.CoversSlicesOf(mode));
    }

    /// <summary>A second look at slices that raise an alarm, since it costs about as much as the update.</summary>
    private string? Failing(Blend blend, Projection slices)
    {
        // The lead's alarm is only a hint: the blend may fill an unusual day as well as ever.
        var (novelty, limits) = (slices.Distances.Novelty, slices.Distances.Limits(Projection.UsualFalseAlarmRate));
        return 2 * novelty.Where((distance, i) => distance > Outgrown * limits[i]).Count() >= novelty.Length
            && slices.Calibrate(raw.Cancellation) is TuckerBlend { Tests: [{ Count: > 0, Error: var error }, ..] }
            && error > Outgrown * blend.Tests[0].Error
            ? FormattableString.Invariant(
                $"The error on the new slices is {error / blend.Tests[0].Error:G3} times what it used to be.")
            : null;
    }

    private (Projection? Slices, string? Failure) Look(Blend blend) =>
        Project(blend) is { } slices ? (slices, Failing(blend, slices)) : default;

    /// <summary>The mode that grew by the most slices is projected. New sensors beside a new day are left out of it.</summary>
    private Projection? Project(Blend blend) => moved.Added[moved.MostGrown] is [_, ..] added
        ? NewSlices.Within(blend, raw, moved, moved.MostGrown, added).Projection
        : null;

    private Blend Refit(Blend blend, TrainingData training, Refitting refit)
    {
        var limited = blend.Within(ValueLimits.Learn(training, training.HasGaps), training);
        var members = Array.ConvertAll(blend.Members, member => member.Refit(training, refit));
        return limited with
        {
            Members = members,
            Lead = Blend.LeadOf(members) ?? ((TuckerMember)new TuckerMember(blend.Lead).Refit(training, refit)).Model,
            Mixing = ((DepthMixing)blend.Mixing).For(training.Mask, raw.Shape, moved.Places) with
            {
                Outcomes = blend.Mixing.Outcomes?.For(training.Surveyed, moved.Places),
            },
            Tests = Array.ConvertAll(blend.Tests, test => test with { Channels = [.. test.Channels.Select(Moved)] }),
        };

        ChannelError Moved(ChannelError error) => error with { Channel = error.Channel.At(moved.Places) };
    }
}
