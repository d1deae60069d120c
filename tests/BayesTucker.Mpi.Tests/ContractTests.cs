using System.Collections.Concurrent;
using BayesTucker.Datasets;

namespace BayesTucker.Mpi.Tests;

/// <summary>What every kind of estimate promises, however its data is held.</summary>
public class ContractTests : Scratch
{
    private const double Ceiling = 2, Wild = -1e6;

    private static readonly int[] Shape = [12, 13, 14];
    private static readonly DenseTensor Weights = Samples.Weights(Shape);

    private static readonly DenseTensor Unordered = Spoilt(Samples.LowRank(Shape, missing: 0.3));
    private static readonly DenseTensor Ordered = Spoilt(Samples.Ripples(Shape, missing: 0.2));

    private static readonly int[][] Cells = [.. SparseTensor.FromDense(Weights).Entries().Select(entry => entry.Index)];
    private static readonly int[][] Some = [.. Cells.Where((_, e) => e % 199 == 0).Reverse()];

    private static readonly TuckerOptions Plain = new() { Threads = 1, MaxRank = [4], Weights = Weights };
    private static readonly BlockOptions Blocks = new() { Size = [12, 13, 9], Overlap = [2] };
    private static readonly Dictionary<string, TuckerOptions> Choices = new()
    {
        ["model"] = Plain,
        ["blend"] = Plain with { Auto = true },
        ["blocks"] = Plain with { Blocks = Blocks },
        ["blocks of blends"] = Plain with { Auto = true, Blocks = Blocks },
        ["ordered series"] = Plain with { Auto = true, Families = ModelFamilies.Named("series") },
        ["ordered field"] = Plain with { Auto = true, Families = ModelFamilies.Named("field") },
        ["ordered blend"] = Plain with { Auto = true },
    };

    private static readonly ConcurrentDictionary<string, ITensorEstimate> Fits = new();

    public static TheoryData<string> Kinds => [.. Choices.Keys];

    public static MatrixTheoryData<string, string> KindsAndHoldings =>
        new(Choices.Keys, ["list", "in.npy", "in.nii", "slabs of three ranks", "lists of two ranks"]);

    [Theory]
    [InlineData("series")]
    [InlineData("field")]
    public void TheOrderedDataMeetsTheNeighbourModels(string family) =>
        ((TuckerBlend)Of($"ordered {family}")).Members[0].Family.Id.Should().Be(family);

    [Theory]
    [MemberData(nameof(KindsAndHoldings))]
    public void HowTheDataIsHeldDoesNotChangeTheAnswer(string kind, string holding)
    {
        var fit = () => Held(DataOf(kind), holding, source => Tucker.Fit(source, Choices[kind]));
        if (holding == "lists of two ranks" && Choices[kind].Blocks is not null)
        {
            fit.Should().Throw<ArgumentException>().WithMessage("Blocks need every cell on every rank*");
            return;
        }

        var estimate = fit();
        estimate.Fill(DataOf(kind)).ShouldMatch(Of(kind).Fill(DataOf(kind)), 1e-5);
        estimate.PredictStd().ShouldMatch(Of(kind).PredictStd(), 1e-5);
    }

    [Theory]
    [InlineData("list")]
    [InlineData("in.nii")]
    [InlineData("lists of two ranks")]
    public void HowTheDataIsHeldDoesNotChangeAnEvaluation(string holding)
    {
        var (options, runs) = (Plain with { Weights = null }, new HoldOutOptions { Along = [2] });
        var test = Held(Unordered, holding, source => Tucker.Evaluate(source, options, runs));
        var expected = Tucker.Evaluate(Unordered, options, runs);
        test.HiddenCount.Should().Be(expected.HiddenCount);
        (test.Rmse / expected.Rmse).Should().BeApproximately(1, 1e-5);
        (test.MeanRmse / expected.MeanRmse).Should().BeApproximately(1, 1e-9);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void AFillKeepsWhatWasFittedAndPredictsTheRestBelowTheCeiling(string kind)
    {
        var data = DataOf(kind);
        var (filled, predictions) = (Of(kind).Fill(data), Of(kind).Predict(Cells));
        filled.ShouldMatch(
            DenseTensor.Wrap(
                [.. Cells.Select((at, e) => data[at] is double.NaN or Wild ? predictions[e].Mean : data[at])], Shape), 1e-9);
        filled.ToArray().Should().OnlyContain(value => value > -100 && value <= Ceiling);
        Of(kind).Fill(SparseTensor.FromDense(data)).ShouldMatch(filled, 0);
        Of(kind).Impute(data, 1).Single().ToArray().Should().OnlyContain(value => value > -100 && value <= Ceiling);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void SaturationCanBeSwitchedOff(string kind) =>
        Tucker.Fit(DataOf(kind), Choices[kind] with { Saturate = false }).Fill(DataOf(kind)).ToArray().Max()
            .Should().BeGreaterThan(Ceiling);

    [Theory]
    [MemberData(nameof(Kinds))]
    public void ListedAndWholePredictionsAgreeAndDrawsHaveTheirMoments(string kind)
    {
        const int Count = 2000;
        var estimate = Of(kind);
        var (mean, signal, measured) = (estimate.Reconstruct(), estimate.PredictStd(Uncertainty.Signal), estimate.PredictStd());
        double[][] draws = estimate.DrawAt(Some, Count, seed: 1, Uncertainty.Signal);
        foreach (var (e, prediction) in estimate.Predict(Some, Uncertainty.Signal).Index())
        {
            prediction.Mean.Should().BeApproximately(mean[Some[e]], 1e-9);
            prediction.Std.Should().BeApproximately(signal[Some[e]], 1e-9).And.BeLessThan(measured[Some[e]]);
            draws.Average(draw => draw[e]).Should()
                .BeApproximately(prediction.Mean, (4 * prediction.Std / Math.Sqrt(Count)) + 1e-9);
            Math.Sqrt(draws.Average(draw => Math.Pow(draw[e] - prediction.Mean, 2)))
                .Should().BeApproximately(prediction.Std, (0.1 * prediction.Std) + 1e-9);
        }

        estimate.DrawAt(Some, 2, seed: 1, Uncertainty.Signal)[1].Should().Equal(draws[1]);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void ASavedEstimatePredictsBitForBit(string kind)
    {
        Of(kind).SaveAs(At("model.npz"));
        var saved = ModelFile.Load(At("model.npz")).Estimate;
        saved.Should().BeOfType(Of(kind).GetType());
        saved.Warnings.Should().Equal(Of(kind).Warnings);
        saved.Fill(DataOf(kind)).ShouldMatch(Of(kind).Fill(DataOf(kind)), 0);
        saved.PredictStd().ShouldMatch(Of(kind).PredictStd(), 0);
        saved.Draw(1).Single().ShouldMatch(Of(kind).Draw(1).Single(), 0);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void AStreamedFileHoldsWhatMemoryDoes(string kind)
    {
        TensorFile.Write(At("in.npy"), DataOf(kind));
        using var file = DiskTensor.Open(At("in.npy"));
        file.Write(Of(kind), At("filled.nii"), At("std.npy"));
        file.Write(Of(kind), At("mean.npy"), denoise: true);
        Load("filled.nii").ShouldMatch(Of(kind).Fill(DataOf(kind)), 1e-9);
        Load("std.npy").ShouldMatch(Of(kind).PredictStd(), 1e-9);
        Load("mean.npy").ShouldMatch(Of(kind).Reconstruct(), 1e-9);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void OtherShapesAndIndicesAreRefused(string kind)
    {
        Of(kind).Shape.Should().Equal(Shape);
        Of(kind).Invoking(fit => fit.Fill(Samples.LowRank([3, 4, 5]))).Should().Throw<ArgumentException>().WithMessage("*3×4×5*");
        Of(kind).Invoking(fit => fit.Predict(0, 13, 0)).Should().Throw<ArgumentException>().WithMessage("*(0, 13, 0)*");
    }

    /// <summary>The data has gaps, saturates, and is wildly wrong wherever its weight is zero.</summary>
    private static DenseTensor Spoilt(DenseTensor readings) =>
        DenseTensor.FromFunction(Shape, at => Weights[at] == 0 ? Wild : Math.Min(readings[at], Ceiling));

    private static DenseTensor DataOf(string kind) => kind.StartsWith("ordered", StringComparison.Ordinal) ? Ordered : Unordered;

    private static ITensorEstimate Of(string kind) => Fits.GetOrAdd(kind, _ => Tucker.Fit(DataOf(kind), Choices[kind]));

    private T Held<T>(DenseTensor data, string holding, Func<TensorSource, T> use)
    {
        T OnRanks(int ranks, Func<Team, Dataset> share) => ThreadTeam.Run(ranks, team => use(new TensorSource(share(team))))[^1];
        var list = SparseTensor.FromDense(data);
        switch (holding)
        {
            case "list":
                return use(list);
            case "slabs of three ranks":
                return OnRanks(3, team => new DenseData(new ArrayBoxes(data), team));
            case "lists of two ranks":
                return OnRanks(2, team => new ListedData(list.Share(team.Member, 2), team));
            default:
                TensorFile.Write(At(holding), data);
                using (var file = DiskTensor.Open(At(holding)))
                {
                    return use(file.Source);
                }
        }
    }
}
