namespace BayesTucker.Mpi.Tests;

public class DiskTensorTests : Scratch
{
    private static readonly int[] Shape = [13, 12, 14];

    [Theory]
    [InlineData("in.npy", 0)]
    [InlineData("in.npy", 0.4)]
    [InlineData("in.nii", 0.4)]
    public void AStreamedFileGivesTheResultsOfALoadedOne(string name, double missing)
    {
        var data = Samples.LowRank(Shape, missing);
        TensorFile.Write(At(name), data);
        using var file = DiskTensor.Open(At(name));
        TuckerModel model = file.Decompose(), expected = Tucker.Decompose(data);
        model.ShouldMatch(expected);
        file.WriteDenoised(model, At("mean.nii"), At("std.nii"));
        file.WriteFilled(model, At("filled.npy"));
        Load("mean.nii").ShouldMatch(expected.Reconstruct());
        Load("std.nii").ShouldMatch(expected.PredictStd());
        Load("filled.npy").ShouldMatch(expected.Fill(data));
    }

    [Fact]
    public void AColumnMajorFileGivesTheModelOfItsTransposeTurnedBack()
    {
        var data = Samples.LowRank(Shape);
        TensorFile.Write(At("in.nii"), data);
        using var file = DiskTensor.Open(At("in.nii"));
        var model = file.Decompose(new() { Rank = [2, 0, 4] });
        var transposed = Tucker.Decompose(Turned(data), new() { Rank = [4, 0, 2] });
        model.Rank.Should().Equal(2, 3, 4).And.Equal(model.History[^1].Rank);
        model.Reconstruct().ShouldMatch(Turned(transposed.Reconstruct()));
        model.PredictStd().ShouldMatch(Turned(transposed.PredictStd()));
        file.Decompose(new() { WarmStart = model }).Rank.Should().Equal(3, 3, 3);

        static DenseTensor Turned(DenseTensor x) => DenseTensor.Wrap(x.ToArray(ElementOrder.ColumnMajor), [.. x.Shape.Reverse()]);
    }

    [Theory]
    [InlineData(1e-200)]
    [InlineData(1e200)]
    public void TheUnitDoesNotMatter(double unit)
    {
        var data = Samples.LowRank(Shape);
        TensorFile.Write(At("in.npy"), DenseTensor.FromFunction(Shape, at => unit * data[at]));
        using var file = DiskTensor.Open(At("in.npy"));
        (file.Decompose().NoiseStd / unit).Should().BeApproximately(Tucker.Decompose(data).NoiseStd, 1e-9);
    }

    [Fact]
    public void AnInfinityIsPlacedInTheFilesOwnModes()
    {
        TensorFile.Write(At("in.nii"), DenseTensor.FromFunction(Shape, at => at is [1, 2, 3] ? double.NegativeInfinity : 1));
        using var file = DiskTensor.Open(At("in.nii"));
        file.Invoking(f => f.Decompose()).Should().Throw<ArgumentException>().WithMessage("The entry at (1, 2, 3) is infinite.*");
    }

    [Fact]
    public void ACancelledWriteLeavesTheOldFile()
    {
        TensorFile.Write(At("in.npy"), Samples.LowRank(Shape));
        File.WriteAllText(At("out.npy"), "old");
        using var file = DiskTensor.Open(At("in.npy"));
        file.Invoking(f => f.WriteDenoised(f.Decompose(), At("out.npy"), null, new CancellationToken(canceled: true)))
            .Should().Throw<OperationCanceledException>();
        File.ReadAllText(At("out.npy")).Should().Be("old");
        Files.Should().HaveCount(2);
    }
}
