using BayesTucker.Auto;
using BayesTucker.Datasets;
using BayesTucker.Kernels;
using BayesTucker.Predictors;
using MathNet.Numerics.Statistics;

namespace BayesTucker.Tests.Families;

/// <summary>What every family promises. One that joins <see cref="ModelFamilies.All"/> is tested here without a change.</summary>
public class FamilyContractTests : FamilyTests
{
    private static readonly int[][] AllCells =
        [.. SparseTensor.FromDense(DenseTensor.FromFunction([.. Data.Shape], _ => 0)).Entries().Select(entry => entry.Index)];

    /// <summary>Readings and gaps, out of order, and one of them twice.</summary>
    private static readonly int[][] Some =
    [
        .. AllCells.Where((_, e) => e % 199 == 0).Reverse(),
        .. AllCells.Where(at => double.IsNaN(Data[at])).Where((_, e) => e % 29 == 0), AllCells[199],
    ];

    private static readonly Dictionary<string, DenseTensor> OddData = new()
    {
        ["one channel"] = Waves([120, 1]),
        ["a constant channel"] = Changed(Waves([80, 4]), (at, value) => at[1] == 2 ? (0 * value) + 7 : value),
        ["an empty channel"] = Changed(Waves([80, 4]), (at, value) => at[1] == 2 ? double.NaN : value),
        ["an empty step"] = Changed(Waves([24, 8, 2]), (at, value) => at[0] == 9 ? double.NaN : value),
        ["one value"] = Changed(Waves([40, 3]), (_, value) => (0 * value) + 7),
        ["barely enough to test"] = Waves([15, 3]),
        ["too little to test"] = Waves([8, 2]),
    };

    public static MatrixTheoryData<string, string> IdsAndOddData => new(Every.Select(family => family.Id), OddData.Keys);

    [Theory]
    [MemberData(nameof(Ids))]
    public void ABlendOfOneFamilyHasItAndNoneButTheBaselinesBesideIt(string id) =>
        Of(id).Members.Select(member => member.Family.Id)
            .Should().Contain(id).And.BeSubsetOf(ModelFamilies.Baselines.Select(family => family.Id).Append(id));

    [Theory]
    [MemberData(nameof(Ids))]
    public void ListedAndWholePredictionsAgree(string id)
    {
        foreach (var (predictor, uncertainty) in PredictorsAndUncertainties(id))
        {
            var (mean, std) = (predictor.Reconstruct(), predictor.PredictStd(uncertainty));
            foreach (var (at, listed) in Some.Zip(predictor.Predict(Some, uncertainty)))
            {
                listed.Mean.Should().BeApproximately(mean[at], 1e-9);
                listed.Std.Should().BeApproximately(std[at], 1e-9);
            }
        }
    }

    [Theory]
    [MemberData(nameof(Ids))]
    public void TheSignalsDeviationIsBelowAReadings(string id)
    {
        foreach (var predictor in Predictors(id))
        {
            predictor.PredictStd(Uncertainty.Signal).ToArray().Zip(predictor.PredictStd(Uncertainty.Observation).ToArray())
                .Should().OnlyContain(std => std.First >= 0 && std.First < std.Second);
        }
    }

    [Theory]
    [MemberData(nameof(Ids))]
    public void DrawsHaveTheStatedMomentsAndRepeatForASeed(string id)
    {
        // A blend's draws of readings follow its learnt distribution instead, which the next test checks.
        const int Count = 400;
        var parts = Of(id).Parts;
        var unlearnt = new TuckerBlend(parts with { Mixing = parts.Mixing with { Outcomes = null } }).Predictor;
        foreach (var (predictor, uncertainty) in PredictorsAndUncertainties(id)
            .Select(one => one == (Of(id).Predictor, Uncertainty.Observation) ? (unlearnt, Uncertainty.Observation) : one))
        {
            double[][] draws = predictor.Draw(Some, Count, seed: 1, uncertainty), squares = new double[Some.Length][];
            foreach (var (e, (mean, std)) in predictor.Predict(Some, uncertainty).Index())
            {
                draws.Average(draw => draw[e]).Should().BeApproximately(mean, (4.5 * std / Math.Sqrt(Count)) + 1e-9);
                squares[e] = [.. draws.Select(draw => std > 0 ? Math.Pow((draw[e] - mean) / std, 2) : 1)];
                squares[e].Mean().Should().BeApproximately(
                    1, (5 * squares[e].StandardDeviation() / Math.Sqrt(Count)) + 1e-9, "the data there is {0}", Data[Some[e]]);
            }

            squares.Average(own => own.Mean()).Should().BeApproximately(1, 0.1);
            predictor.Draw(Some, 2, seed: 1, uncertainty)[1].Should().Equal(draws[1]);
        }

        Of(id).Draw(Some, 1, seed: 2)[0].Should().NotEqual(Of(id).Draw(Some, 1, seed: 1)[0]);
    }

    [Theory]
    [MemberData(nameof(Ids))]
    public void DrawsOfReadingsFallBelowEachStatedQuantileAsOftenAsItSays(string id)
    {
        const int Count = 400;
        double[][] draws = Of(id).Draw(Some, Count, seed: 1);
        var distribution = Of(id).Predictor.Distribution(Some, Uncertainty.Observation);
        foreach (double chance in new[] { 0.1, 0.5, 0.9 })
        {
            foreach (var (e, quantile) in distribution.Quantile(chance).Index())
            {
                draws.Average(draw => draw[e] <= quantile ? 1.0 : 0)
                    .Should().BeApproximately(chance, 4.5 * Math.Sqrt(chance * (1 - chance) / Count));
            }
        }

        Of(id).Draw(Some, 2, seed: 1)[1].Should().Equal(draws[1]);
    }

    [Theory]
    [MemberData(nameof(Ids))]
    public void ALoadedBlendIsTheSavedOneBitForBit(string id)
    {
        var loaded = SavedAndLoaded(Of(id));
        Bits(loaded).Should().Equal(Bits(Of(id)));
        loaded.Reasons.Should().Equal(Of(id).Reasons);
        loaded.Warnings.Should().Equal(Of(id).Warnings);

        byte[] first = System.IO.File.ReadAllBytes(File);
        SavedAndLoaded(loaded);
        System.IO.File.ReadAllBytes(File).Should().Equal(first);
    }

    [Theory]
    [MemberData(nameof(Ids))]
    public void AProjectionsBlendIsSavedBitForBit(string id)
    {
        var projected = Tucker.Project(Of(id), Later, mode: 0).Estimate;
        projected.Shape.Should().Equal(Later.Shape);
        Bits(SavedAndLoaded(projected)).Should().Equal(Bits(projected));
        Bits(Tucker.Project(SavedAndLoaded(Of(id)), Later, mode: 0).Estimate).Should().Equal(Bits(projected));
    }

    [Theory]
    [MemberData(nameof(Ids))]
    public void AnUpdateKeepsTheMembersAndIsSavedBitForBit(string id)
    {
        var updated = (TuckerBlend)Tucker.Update(Of(id), Whole).Estimate;
        updated.Shape.Should().Equal(Whole.Shape);
        updated.Members.Select(member => member.Name).Should().Equal(Of(id).Members.Select(member => member.Name));
        Bits(SavedAndLoaded(updated)).Should().Equal(Bits(updated));
        Bits(Tucker.Update(SavedAndLoaded(Of(id)), Whole).Estimate).Should().Equal(Bits(updated));
    }

    [Theory]
    [MemberData(nameof(Ids))]
    public void TheNumberOfThreadsChangesNothing(string id) =>
        Bits(Tucker.CompleteAuto(Data, Only(id) with { Threads = 3 })).Should().Equal(Bits(Of(id)));

    [Theory]
    [MemberData(nameof(Ids))]
    public void AFitEndsIfItIsCancelledWhileTheFamilyProposes(string id)
    {
        using var source = new CancellationTokenSource();
        var canceller = new FakeFamily("canceller") { OnPropose = source.Cancel };
        var options = Only([canceller, .. Only(id).Families]);
        FluentActions.Invoking(() => Tucker.CompleteAuto(Data, options, null, source.Token))
            .Should().Throw<OperationCanceledException>();
    }

    [Theory]
    [MemberData(nameof(Ids))]
    public void ARefitEndsIfItIsCancelled(string id)
    {
        using var source = new CancellationTokenSource();
        var (member, data) = (MemberOf(id), Dataset.Of(Data) with { Cancellation = source.Token });
        FluentActions.Invoking(() => AutoFit.WithTrainingData(data, Only(id), null, training =>
        {
            source.Cancel();
            return member.Refit(training, new Refitting { IsForTest = true });
        })).Should().Throw<OperationCanceledException>();
    }

    /// <summary>Two models saw very different values in some cells, which are then hidden from both.</summary>
    [Theory]
    [MemberData(nameof(Ids))]
    public void ARefitForATestDoesNotRememberTheHiddenValues(string id)
    {
        const double Shift = 3;
        static int Sign(int[] at) => at.Sum() % 2 == 0 ? 1 : -1;
        static bool IsHidden(int[] at) => ((7 * at[0]) + (3 * at[1]) + at[2]) % 13 == 0;
        var (rest, hidden) = (Changed(Data, (at, value) => IsHidden(at) ? double.NaN : value), Array.FindAll(AllCells, IsHidden));
        double[] FillsAfterSeeing(double shift)
        {
            var seen = Refit(MemberOf(id), Changed(Data, (at, value) => IsHidden(at) ? value + (Sign(at) * shift) : value));
            return [.. Refit(seen, rest).Predictor.Predict(hidden, Uncertainty.Observation).Select(fill => fill.Mean)];
        }

        FittedModel Refit(FittedModel model, DenseTensor data) => AutoFit.WithTrainingData(
            Dataset.Of(data), Only(id), null, training => model.Refit(training, new Refitting { IsForTest = true }));

        FillsAfterSeeing(Shift).Zip(FillsAfterSeeing(-Shift), (high, low) => high - low)
            .Zip(hidden, (change, at) => Sign(at) * change).Average().Should().BeApproximately(0, 0.005 * Shift);
    }

    [Theory]
    [MemberData(nameof(Ids))]
    public void AMembersOwnMethodsAgreeWithItsPartInTheBlend(string id)
    {
        using var workspace = new Workspace(1);
        var (member, cells) = (MemberOf(id), new Cells(EntryList.Of(Some.AsReadOnly(), [.. Data.Shape])));
        double[] mean = new double[Some.Length], std = new double[Some.Length];
        member.Predict(new CellSet(cells, workspace), Uncertainty.Observation, mean, std);
        mean.Zip(std, (m, s) => new Prediction(m, s)).Should().Equal(member.Predictor.Predict(Some, Uncertainty.Observation));
    }

    [Theory]
    [MemberData(nameof(IdsAndOddData))]
    public void OddDataGivesFiniteAnswersThatCanBeSaved(string id, string kind)
    {
        var blend = Tucker.CompleteAuto(OddData[kind], Only(id));
        long[] bits = Bits(blend);
        bits.Select(BitConverter.Int64BitsToDouble).Should().OnlyContain(value => double.IsFinite(value));
        Bits(SavedAndLoaded(blend)).Should().Equal(bits);
    }

    private static FittedModel MemberOf(string id) => Of(id).Members.First(member => member.Family.Id == id);

    /// <summary>The blend, and the family's member alone, whose faults the others might hide.</summary>
    private static Predictor[] Predictors(string id) => [Of(id).Predictor, MemberOf(id).Predictor];

    private static IEnumerable<(Predictor, Uncertainty)> PredictorsAndUncertainties(string id) =>
        Predictors(id).SelectMany(predictor => Enum.GetValues<Uncertainty>().Select(uncertainty => (predictor, uncertainty)));

    private static DenseTensor Changed(DenseTensor data, Func<int[], double, double> change) =>
        DenseTensor.FromFunction([.. data.Shape], at => change(at, data[at]));
}
