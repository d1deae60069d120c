using BayesTucker.Datasets;
using CsCheck;
using MathNet.Numerics.LinearAlgebra;

namespace BayesTucker.Mpi.Tests;

/// <summary>The expected model is always that of one process with all of the data.</summary>
public class SharedFitTests
{
    private static readonly int[] Shape = [11, 12, 13];

    private static readonly Dictionary<string, TuckerOptions> Choices = new()
    {
        ["laplace"] = new() { Prior = SparsityPrior.Laplace },
        ["exact"] = new() { Method = CompletionMethod.Exact },
        ["random start"] = new() { Start = FactorStart.Random, Seed = 5 },
        ["smooth"] = new() { Smoothing = Smoothing.Auto },
        ["slice and robust noise"] = new() { Noise = NoiseModel.Slice | NoiseModel.Robust },
        ["weights"] = new() { Weights = Samples.Weights(Shape) },
        ["fixed rank"] = new() { Rank = [2, 0, 3] },
        ["uncompressed"] = new() { UncompressedModes = [0] },
        ["fixed factor"] = new() { FixedFactors = [null, Matrix<double>.Build.Random(12, 5, seed: 1), null] },
        ["warm start"] = new() { WarmStart = Tucker.Decompose(Samples.LowRank(Shape), new TuckerOptions { MaxRank = [2] }) },
    };

    public static TheoryData<string> Options => [.. Choices.Keys];

    [Fact]
    public void AnyTeamGetsTheModelOfOneProcess() =>
        Gen.Select(Gen.Int[2, 14].Array[2, 4], Gen.Int[2, 5], Gen.Bool.Select(hasGaps => hasGaps ? 0.3 : 0), Gen.Bool)
            .Where(drawn => drawn.Item1.Aggregate((a, b) => a * b) is > 100 and < 4000)
            .Seeded().Sample(
                (shape, members, missing, isListed) => Compare(Samples.LowRank(shape, missing), new(), members, isListed),
                iter: 20, threads: 1);

    [Theory]
    [MemberData(nameof(Options))]
    public void EveryOptionGivesTheModelOfOneProcess(string name)
    {
        Compare(Samples.LowRank(Shape), Choices[name], members: 2, isListed: false);
        Compare(Samples.LowRank(Shape, missing: 0.4), Choices[name], members: 3, isListed: true);
    }

    [Fact]
    public void MembersMayHaveNoEntries() =>
        Compare(Samples.LowRank([3, 3, 40], missing: 0.1), new(), members: 5, isListed: true);

    [Fact]
    public void EntriesThatNoMemberListsAreZero()
    {
        foreach (var data in new[] { Samples.Scattered(), SparseTensor.FromDense(Samples.LowRank(Shape, missing: 0.02)) })
        {
            Fit(3, new(), team => new ListedData(data.Share(team.Member, 3), team) { AbsentIsZero = true })
                .ShouldMatch(Tucker.Decompose(data));
        }
    }

    [Fact]
    public void AnEntryInTwoSharesIsRefused()
    {
        var data = SparseTensor.FromDense(Samples.LowRank(Shape, missing: 0.7));
        FluentActions.Invoking(() => Fit(2, new(), team => new ListedData(data, team)))
            .Should().Throw<ArgumentException>().WithMessage("Two shares hold the entry at (*");
    }

    [Fact]
    public void RunsCoverAModeOnceAndEvenly() => Gen.Select(Gen.Int[1, 50], Gen.Int[1, 60]).Seeded().Sample((size, members) =>
    {
        var runs = Enumerable.Range(0, members).Select(m => EntryRedistribution.EvenRange(size, m, members)).ToArray();
        runs.SelectMany(run => Enumerable.Range(run.First, run.Count)).Should().Equal(Enumerable.Range(0, size));
        (runs.Max(run => run.Count) - runs.Min(run => run.Count)).Should().BeLessThan(2);
    }, threads: 1);

    [Fact]
    public void OptionsThatDifferOnlyInsideAListAreRefused()
    {
        var (data, other) = (Samples.LowRank(Shape), Tucker.Decompose(Samples.LowRank(Shape, seed: 2)));
        (string Name, Func<int, TuckerOptions> Of)[] cases =
        [
            ("MaxRank", member => new() { MaxRank = [3, 3, 3 + member] }),
            ("FixedFactors", member => new() { FixedFactors = [null, Matrix<double>.Build.Random(12, 5, seed: member), null] }),
            ("WarmStart", member => member == 0 ? Choices["warm start"] : new() { WarmStart = other.Truncate(2, 2, 2) }),
        ];
        foreach (var (name, of) in cases)
        {
            FluentActions.Invoking(() => ThreadTeam.Run(
                    2, team => Tucker.Fit(new TensorSource(new DenseData(new ArrayBoxes(data), team)), of(team.Member))))
                .Should().Throw<ArgumentException>().WithMessage($"The option {name} must be the same on every rank*");
        }
    }

    private static void Compare(DenseTensor data, TuckerOptions options, int members, bool isListed) =>
        Fit(members, options, team => isListed
            ? new ListedData(SparseTensor.FromDense(data).Share(team.Member, members), team)
            : new DenseData(new ArrayBoxes(data), team)).ShouldMatch(Tucker.Complete(data, options));

    private static TuckerModel Fit(int members, TuckerOptions options, Func<Team, Dataset> share)
    {
        var models = ThreadTeam.Run(
            members, team => (TuckerModel)Tucker.Fit(new TensorSource(share(team)), options with { Threads = 1 }));
        models.Should().AllSatisfy(model => model.Core.ToArray().Should().Equal(models[0].Core.ToArray()));
        return models[0];
    }
}
