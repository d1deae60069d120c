using System.Text.Json.Nodes;
using BayesTucker.Auto;
using BayesTucker.Members;
using BayesTucker.Mixings;
using BayesTucker.Neighbours;
using BayesTucker.Preparing;
using BayesTucker.Tensors;

namespace BayesTucker.IO.Models;

/// <summary>
/// The manifest's record of how an automatic fit blends and calibrates its members. <see cref="Blend"/> documents it.
/// </summary>
/// <param name="Tests">The tests.</param>
/// <param name="Members">
/// The kind of each member. Version 1 has none: its members are the models, and the tests hold their weights.
/// </param>
/// <param name="IsNeverNegative">True if no fill is below zero.</param>
/// <param name="Given">The options that the caller gave.</param>
/// <param name="ChosenFrom">The number of observed entries when the members were chosen.</param>
internal sealed record BlendEntry(
    BlendTest[] Tests, string[]? Members = null, bool IsNeverNegative = false, JsonObject? Given = null, long ChosenFrom = 0)
{
    /// <summary>More members than any automatic fit tries.</summary>
    public const int MostMembers = 12;

    private const double Rounding = 1e-9;

    public static BlendEntry Of(Blend blend) => blend.Members.Any(member => member is ContinuedMember)
        ? throw new NotSupportedException("A projection's blend leans on the fitted data. To keep new slices, update the model.")
        : new(
        blend.Tests, blend.Mixing is FibreMixing ? null : Array.ConvertAll(blend.Members, member => member.Kind),
        blend.IsNeverNegative, OptionsEntry.Of(blend.Given), blend.ChosenFrom);

    /// <summary>Writes all but the Tucker models. The neighbour models share one copy of the observed values.</summary>
    public static void WriteArrays(NamedArrays arrays, Blend blend)
    {
        blend.Mixing.Write(blend.Mixing is FibreMixing ? arrays : arrays.Part("blend"));
        foreach (var (k, member) in blend.Members.Index())
        {
            (member as AverageMember)?.Steps.Write(arrays.Part($"member{k}"));
            (member as NeighbourMember)?.Fit.Write(arrays.Part($"member{k}"));
        }

        if (blend.Members.OfType<NeighbourMember>().FirstOrDefault() is { } first)
        {
            arrays.Add("readings", Array.FindAll(first.Fit.Readings.Storage, value => !double.IsNaN(value)));
        }
    }

    public TuckerBlend Read(NamedArrays arrays, TuckerModel[] models)
    {
        int[] shape = models[0].Sizes;
        Manifest.Require(
            Tests is [{ FibreMode: null }] || (Tests is [{ FibreMode: null }, { FibreMode: >= 0 and int n }] && n < shape.Length),
            "calibration");
        BlendTest[] tests = Array.ConvertAll(Tests, test => test with { Trials = Array.AsReadOnly(test.Trials.ToArray()) });
        var (members, mixing) = Members is null ? ReadFirstVersion(arrays, models, tests) : ReadMembers(arrays, models);
        Manifest.Require(tests.All(test => Suits(test, members)), "blend");
        return new TuckerBlend(new Blend(members, models[0], mixing, tests)
        {
            IsNeverNegative = IsNeverNegative,
            Given = Given is null ? new() { Auto = true } : OptionsEntry.ToOptions(Given, shape),
            ChosenFrom = ChosenFrom > 0 ? ChosenFrom : models[0].ObservedCount,
        });
    }

    /// <summary>Each member has one trial, and their weights add up to 1.</summary>
    private static bool Suits(BlendTest test, Member[] members) =>
        test is { Count: >= 0, IntervalScale: > 0 and <= double.MaxValue }
        && test.Trials.All(trial => trial.Weight >= 0)
        && members.All(member => test.Trials.Count(trial => trial.Name == member.Name) == 1)
        && Math.Abs(members.Sum(member => test.WeightOf(member.Name)) - 1) < Rounding;

    private static (Member[], Mixing) ReadFirstVersion(NamedArrays arrays, TuckerModel[] models, BlendTest[] tests)
    {
        Member[] members = [.. models.Select(model => new TuckerMember(model))];
        double[][] weights = Array.ConvertAll(tests, test => Array.ConvertAll(members, member => test.WeightOf(member.Name)));
        return (members, FibreMixing.Read(arrays, models[0].Sizes, tests, weights));
    }

    private static DenseTensor Readings(NamedArrays arrays, DepthMixing mixing)
    {
        var mask = mixing.Mask ?? throw Manifest.Damaged("blend");
        var (values, next) = (arrays.Numbers("readings", mask.IsObserved.AsSpan().Count(true)), 0);
        return new DenseTensor(
            Array.ConvertAll(mask.IsObserved, isObserved => isObserved ? values[next++] : double.NaN), mask.Shape);
    }

    private (Member[], Mixing) ReadMembers(NamedArrays arrays, TuckerModel[] models)
    {
        Manifest.Require(
            Members is { Length: > 0 and <= MostMembers }
                && Math.Max(Members.Count(kind => kind == TuckerMember.Word), 1) == models.Length,
            "blend");
        var (shape, next) = (models[0].Sizes, 0);
        var mixing = DepthMixing.Read(arrays.Part("blend"), shape, Members!.Length);
        var readings = new Lazy<DenseTensor>(() => Readings(arrays, mixing));
        return ([.. Members.Select<string, Member>((kind, k) => kind switch
        {
            TuckerMember.Word => new TuckerMember(models[next++]),
            AverageMember.Word => Preparation.Read(arrays.Part($"member{k}"), shape) is { Offsets: not null } steps
                ? new AverageMember(steps)
                : throw Manifest.Damaged("blend"),
            _ => new NeighbourMember(NeighbourFit.Read(kind, arrays.Part($"member{k}"), readings.Value)),
        })], mixing);
    }
}
