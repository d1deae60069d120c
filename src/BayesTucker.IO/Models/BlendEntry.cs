using System.Text.Json.Nodes;
using BayesTucker.Auto;
using BayesTucker.Constraints;
using BayesTucker.Ensemble;
using BayesTucker.Tensors;
using BayesTucker.TuckerTrials;

namespace BayesTucker.IO.Models;

/// <summary>
/// The manifest's record of how an automatic fit blends and calibrates its members. <see cref="Blend"/> documents it.
/// </summary>
/// <param name="Tests">The tests.</param>
/// <param name="Members">
/// The id of each member's family. A blend from format 1 has none: its members are the models, and the tests hold their weights.
/// </param>
/// <param name="IsNeverNegative">True if no fill is below zero.</param>
/// <param name="Given">The options that the caller gave.</param>
/// <param name="ChosenFrom">The number of observed entries when the members were chosen.</param>
/// <param name="Families">The ids of the families that the caller chose, or null for the built-in ones.</param>
/// <param name="Notes">What was left untried, and why.</param>
/// <param name="Warnings">What the readings themselves give reason to doubt.</param>
internal sealed record BlendEntry(
    BlendTest[] Tests, string[]? Members = null, bool IsNeverNegative = false, JsonObject? Given = null, long ChosenFrom = 0,
    string[]? Families = null, string[]? Notes = null, WarningEntry[]? Warnings = null)
{
    private const double Rounding = 1e-9;

    /// <summary>The counts of all kinds of test must add up to a number.</summary>
    private const int MostTested = int.MaxValue / 4;

    public static BlendEntry Of(Blend blend) => new(
        blend.Tests, blend.Mixing is FibreMixing ? null : Array.ConvertAll(blend.Members, member => member.Family.Id),
        blend.Limits.IsNeverNegative, OptionsEntry.Of(blend.Given), blend.ChosenFrom,
        blend.Given.Families?.Select(family => family.Id).ToArray(), blend.Notes, WarningEntry.Of(blend.DataWarnings));

    /// <summary>Has each member write its arrays, and returns the Tucker models, which the file holds like single ones.</summary>
    public static TuckerModel[] WriteArrays(NamedArrays arrays, Blend blend)
    {
        Queue<ITensorEstimate> models = [];
        blend.Mixing.Write(blend.Mixing is FibreMixing ? arrays : arrays.Part("blend"));
        blend.Limits.Write(arrays.Part("limits"));
        foreach (var (member, archive) in blend.Members.Zip(
            ModelArchive.OfMembers(arrays, blend.Lead.Sizes, blend.Members.Length, models)))
        {
            member.Save(archive);
        }

        return [.. models.Cast<TuckerModel>().DefaultIfEmpty(blend.Lead)];
    }

    public TuckerBlend Read(NamedArrays arrays, TuckerModel[] models, ModelFamily[] known)
    {
        int[] shape = models[0].Sizes;
        Manifest.Require(
            Tests is [_, ..] && Tests.All(test => IsOfAKindOfGap(test, shape.Length))
                && Tests.Zip(Tests.Skip(1)).All(pair => pair.First.Kind < pair.Second.Kind),
            "calibration");
        Manifest.Require(Tests.All(test => AreValid(test.Channels, shape)), "list of errors by channel");
        Manifest.Require(Tests.All(HasValidFigures), "blend");
        BlendTest[] tests = Array.ConvertAll(Tests, test => test with { Trials = Array.AsReadOnly(test.Trials.ToArray()) });
        var (members, mixing) = Members is null ? ReadFirstVersion(arrays, models, tests) : ReadMembers(arrays, models, known);
        var given = Given is null ? new() { Auto = true } : OptionsEntry.ToOptions(Given, shape);
        return new TuckerBlend(new Blend(members, models[0], mixing, tests)
        {
            Limits = ValueLimits.Read(arrays.Part("limits"), shape, given) with { IsNeverNegative = IsNeverNegative },
            DataWarnings = WarningEntry.ToWarnings(Warnings ?? []),
            Notes = [.. Notes?.OfType<string>() ?? []],
            Given = given with { Families = ChosenAmong(known) },
            ChosenFrom = ChosenFrom > 0 ? ChosenFrom : models[0].ObservedCount,
        });
    }

    /// <summary>An outage runs along a mode, and a single entry along none.</summary>
    private static bool IsOfAKindOfGap(BlendTest? test, int order) =>
        test is { FibreMode: null or >= 0 } && !(test.FibreMode >= order) && Enum.IsDefined(test.Kind)
        && test is not ({ Kind: GapKind.Outage, FibreMode: null } or { Kind: GapKind.Scattered, FibreMode: not null });

    private static bool HasValidFigures(BlendTest test) =>
        test is { Count: >= 0, Outliers: >= 0, IntervalScale: > 0 and <= double.MaxValue }
        && test.Trials.All(trial => trial.Weight >= 0) && Math.Abs(test.Trials.Sum(trial => trial.Weight) - 1) < Rounding;

    private static bool AreValid(IReadOnlyList<ChannelError> errors, int[] shape) =>
        errors.DistinctBy(error => error.Channel).Count() == errors.Count && errors.All(error =>
            error is { Count: > 0 and <= MostTested, Channel: { Mode: >= 0, Index: >= 0 } channel }
            && channel.Mode < shape.Length && channel.Index < shape[channel.Mode]);

    /// <summary>Format 1 tried each pair of noise model and smoothing once, so that pair finds a model's weight.</summary>
    private static (FittedModel[], Mixing) ReadFirstVersion(NamedArrays arrays, TuckerModel[] models, BlendTest[] tests)
    {
        FittedModel[] members = [.. models.Select(model => new TuckerMember(model))];
        double[][] weights = Array.ConvertAll(tests, test => Array.ConvertAll(members, member => test.Trials
            .Where(trial => member.Trial(0, 0) is var own && (trial.Noise, trial.IsSmooth) == (own.Noise, own.IsSmooth))
            .Sum(trial => trial.Weight)));
        Manifest.Require(
            tests is [{ FibreMode: null }] or [{ FibreMode: null }, { FibreMode: not null }]
                && weights.All(own => Math.Abs(own.Sum() - 1) < Rounding),
            "blend");
        return (members, FibreMixing.Read(arrays, models[0].Sizes, tests, weights));
    }

    private static FittedModel Load(string id, ModelArchive archive, ModelFamily[] known)
    {
        var family = Array.Find(known, family => family.Id == id) ?? throw new TensorFormatException(
            $"It has a member of the family '{id}', which is not built in. Only a program that has that family can open it, " +
            "by passing it to ModelFile.LoadWith.");
        var model = family.Load(archive);
        Manifest.Require(model.Shape.SequenceEqual(archive.Shape), $"member of the family '{id}'");
        return model;
    }

    private (FittedModel[], Mixing) ReadMembers(NamedArrays arrays, TuckerModel[] models, ModelFamily[] known)
    {
        Manifest.Require(Members is { Length: > 0 and <= ModelComparison.MostModels } && !Members.Contains(null), "blend");
        var (shape, waiting) = (models[0].Sizes, new Queue<ITensorEstimate>(models));
        var archives = ModelArchive.OfMembers(arrays, shape, Members!.Length, waiting);
        FittedModel[] members = [.. Members.Zip(archives, (id, archive) => Load(id, archive, known))];
        Manifest.Require(waiting.Count == 0 || (models.Length == 1 && Blend.LeadOf(members) is null), "blend");
        return (members, DepthMixing.Read(arrays.Part("blend"), shape, members.Length));
    }

    /// <summary>A family that earned no weight, and that this program lacks, is left out of later choices.</summary>
    private ModelFamily[]? ChosenAmong(ModelFamily[] known) =>
        Array.FindAll(known, family => Families?.Contains(family.Id) == true) is [_, ..] chosen ? chosen : null;
}
