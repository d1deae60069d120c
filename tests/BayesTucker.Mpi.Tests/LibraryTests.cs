using System.Diagnostics;

namespace BayesTucker.Mpi.Tests;

/// <summary>Real ranks play a script, and leave what they got in files.</summary>
public class LibraryTests : Scratch
{
    private static readonly Dictionary<string, DenseTensor> Cases = new()
    {
        ["complete"] = Samples.LowRank([13, 12, 14]),
        ["gaps"] = Samples.LowRank([13, 12, 14], missing: 0.5),
        ["thin"] = Samples.LowRank([2, 20, 21]),
        ["thin-gaps"] = Samples.LowRank([2, 20, 21], missing: 0.2),
    };

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public async Task EveryRankGetsTheModelOfOneProcess(int ranks)
    {
        var outcome = await Launch(["-n", $"{ranks}", .. Self, "rank", "fits"]);
        outcome.Status.Should().Be(0, outcome.Messages);
        var expected = Cases.ToDictionary(pair => pair.Key, pair => Tucker.Complete(pair.Value));
        expected["listed"] = expected["gaps"];
        expected["weighted"] = Tucker.Complete(Cases["gaps"], new() { Weights = Samples.Weights([13, 12, 14]) });
        expected["zeros"] = Tucker.Decompose(Samples.Scattered());
        foreach (var (name, model) in expected)
        {
            var first = ModelFile.Load(At($"{name}-0.npz")).Model;
            first.ShouldMatch(model);
            ModelFile.Load(At($"{name}-{ranks - 1}.npz")).Model.Core.ToArray().Should().Equal(first.Core.ToArray());
        }
    }

    [Fact]
    public async Task WhatStopsOneRankThrowsOnAll()
    {
        var outcome = await Launch(["-n", "2", .. Self, "rank", "failures"]);
        outcome.Status.Should().Be(0, outcome.Messages);
        File.ReadAllLines(At("errors-0.txt")).Should().SatisfyRespectively(
            line => line.Should().StartWith("ArgumentException Rank 1: The entry at (13, 0, 0) is infinite."),
            line => line.Should().Be("ArgumentException Rank 1: The slices are 20×21 here, but 12×14 on rank 0."),
            line => line.Should().StartWith("ArgumentException Rank 1: The option Seed must be the same"),
            line => line.Should().StartWith("InsufficientMemoryException"),
            line => line.Should().StartWith("OperationCanceledException"),
            line => line.Should().Be("none"),
            line => line.Should().StartWith("InvalidOperationException Rank 1 has left"));
    }

    [Fact]
    public async Task ARankThatDiesInAFitEndsTheJob()
    {
        var outcome = await Launch(["-n", "2", .. Self, "rank", "death"]);
        outcome.Status.Should().NotBe(0);
        (outcome.Results + outcome.Messages).Should().Contain("rank 1");
        Files.Should().BeEmpty();
    }

    internal static int Play(string script)
    {
        using var world = MpiWorld.Start();
        Action<MpiWorld> play = script switch { "fits" => Fits, "failures" => Failures, _ => Death };
        play(world);
        return 0;
    }

    private static void Fits(MpiWorld world)
    {
        foreach (var (name, data) in Cases)
        {
            Save(name, world.Complete(Own(data)));
        }

        Save("listed", world.Complete(SparseTensor.FromDense(Cases["gaps"]).Share(world.Rank, world.Size)));
        Save("weighted", world.Complete(Own(Cases["gaps"]), new() { Weights = Own(Samples.Weights([13, 12, 14])) }));
        Save("zeros", world.Decompose(Samples.Scattered().Share(world.Rank, world.Size)));

        DenseTensor Own(DenseTensor data) => data.Slab(world.SlabOf(data.Shape[0]).First, world.SlabOf(data.Shape[0]).Count);
        void Save(string name, TuckerModel model) => ModelFile.Save($"{name}-{world.Rank}.npz", model);
    }

    private static void Failures(MpiWorld world)
    {
        var (good, isOdd) = (Cases["complete"], world.Rank == 1);
        using var stop = new CancellationTokenSource();
        Attempt(() => world.Decompose(isOdd ? DenseTensor.FromFunction([1, 12, 14], _ => double.PositiveInfinity) : good));
        Attempt(() => world.Decompose(isOdd ? Cases["thin"] : good));
        Attempt(() => world.Decompose(good, new() { Seed = world.Rank }));
        Attempt(() => world.Decompose(good, new() { MemoryLimit = isOdd ? 100 : null }));
        Attempt(() => world.Decompose(good, null, new OnSweep(isOdd ? stop.Cancel : () => { }), stop.Token));
        Attempt(() => world.Decompose(good));
        if (!isOdd)
        {
            Attempt(() => world.Decompose(good));
        }

        void Attempt(Action fit) => File.AppendAllLines(
            $"errors-{world.Rank}.txt",
            [Record.Exception(fit) is { } error ? $"{error.GetType().Name} {error.Message}" : "none"]);
    }

    private static void Death(MpiWorld world) => ModelFile.Save(
        "model.npz", world.Complete(Cases["gaps"], null, world.Rank == 1 ? new OnSweep(Process.GetCurrentProcess().Kill) : null));

    private sealed class OnSweep(Action act) : IProgress<FitProgress>
    {
        public void Report(FitProgress value) => act();
    }
}
