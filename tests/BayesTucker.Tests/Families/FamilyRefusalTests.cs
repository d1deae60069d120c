using BayesTucker.IO;

namespace BayesTucker.Tests.Families;

public class FamilyRefusalTests : FamilyTests
{
    private static readonly DenseTensor Complete = During(Waves([.. Whole.Shape], hasGaps: false), 0, Steps);

    /// <summary>It knows every reading, so it takes all of the weight.</summary>
    private static readonly Func<int[], Prediction> Oracle = at => new(Complete[at], 0.01);

    [Theory]
    [InlineData(double.NaN, 1)]
    [InlineData(double.PositiveInfinity, 1)]
    [InlineData(0, double.NaN)]
    [InlineData(0, -1)]
    public void AModelThatPredictsAnImpossibleNumberIsNamed(double mean, double std) =>
        Fitting(Data, Only(new FakeFamily("faulty") { Predict = _ => new(mean, std) }))
            .Should().Throw<InvalidOperationException>().WithMessage("The model faulty predicts * at (*");

    [Fact]
    public void AModelThatDrawsNaNIsNamed() =>
        Tucker.CompleteAuto(Data, Only(new FakeFamily("faulty") { Predict = Oracle, Drawn = double.NaN }))
            .Invoking(blend => blend.Draw(1).Single())
            .Should().Throw<InvalidOperationException>().WithMessage("*faulty draws NaN*");

    [Fact]
    public void AProposalOfAnotherShapeIsNamed() =>
        Fitting(Data, Only(new FakeFamily("faulty") { Shapes = ([5, 6], null, null) }))
            .Should().Throw<InvalidOperationException>().WithMessage("*faulty*5×6*60×10×3*");

    [Fact]
    public void ARefitOfAnotherShapeIsNamed() =>
        Fitting(Data, Only(new FakeFamily("faulty") { Predict = Oracle, Shapes = (null, [5, 6], null) }))
            .Should().Throw<InvalidOperationException>().WithMessage("*faulty*5×6*60×10×3*");

    [Fact]
    public void AModelThatKeepsItsOldShapeInAnUpdateOrAProjectionIsNamed()
    {
        int[] old = [.. Data.Shape];
        var blend = Tucker.CompleteAuto(Data, Only(new FakeFamily("faulty") { Predict = Oracle, Shapes = (null, old, old) }));
        FluentActions.Invoking(() => Tucker.Update(blend, Whole))
            .Should().Throw<InvalidOperationException>().WithMessage("*faulty*60×10×3*80×10×3*");
        FluentActions.Invoking(() => Tucker.Project(blend, Later, 0).Estimate)
            .Should().Throw<InvalidOperationException>().WithMessage("*faulty*60×10×3*20×10×3*");
    }

    [Fact]
    public void TwoFamiliesCannotShareAnId()
    {
        Fitting(Data, Only(new FakeFamily("twin"), new FakeFamily("twin")))
            .Should().Throw<ArgumentException>().WithMessage("*twin*");
        Fitting(Data, Only(new FakeFamily("series"))).Should().Throw<ArgumentException>().WithMessage("Two families*'series'*");
        FluentActions.Invoking(() => ModelFile.LoadWith(File, [new FakeFamily("average")]))
            .Should().Throw<ArgumentException>().WithMessage("Two families*'average'*");
    }

    [Fact]
    public void FamiliesNeedAnAutomaticFit() =>
        Fitting(Data, Only("series") with { Auto = false }).Should().Throw<ArgumentException>().WithMessage("--family*--auto*");

    [Fact]
    public void AnEmptyListOfFamiliesIsRefused() =>
        Fitting(Data, Only()).Should().Throw<ArgumentException>().WithMessage("*empty*");

    [Fact]
    public void AnUnknownNameIsRefusedWithTheKnownOnes() =>
        FluentActions.Invoking(() => ModelFamilies.Named("Series", "forest"))
            .Should().Throw<ArgumentException>().WithMessage("*no family 'forest'*series*tucker*");

    [Fact]
    public void FamiliesThatOnlyFillGapsAreRefusedOnCompleteData() =>
        Fitting(Complete, Only("series"))
            .Should().Throw<ArgumentException>().WithMessage("*no gaps*series only fill gaps*tucker*");

    [Fact]
    public void ABlockWithoutGapsFallsBackOnTheFamiliesThatNeedNone()
    {
        var data = DenseTensor.FromFunction([.. Data.Shape], at => (at[0] < Steps / 2 ? Data : Complete)[at]);
        var blocks = new BlockOptions { Size = [Steps / 2, 10, 3], Overlap = [0] };
        double[] Fit(ModelFamily[] families) =>
            Tucker.Fit(data, Only() with { Families = families, Blocks = blocks }).Reconstruct().ToArray();
        var (restricted, free, half) = (Fit([.. Only("series").Families]), Fit(null), data.Length / 2);

        restricted[half..].Should().Equal(free[half..]);
        restricted[..half].Should().NotEqual(free[..half]);
    }

    [Fact]
    public void AnUpdateWithoutGapsFallsBackOnTheFamiliesThatNeedNone()
    {
        var updated = (TuckerBlend)Tucker.Update(Of("series"), Complete).Estimate;
        Bits(updated).Should().Equal(Bits(Tucker.CompleteAuto(Complete)));
    }

    [Fact]
    public void ABlendOpensOnlyWhereItsFamiliesAreKnown()
    {
        var family = new FakeFamily("oracle") { Predict = Oracle };
        Tucker.CompleteAuto(Data, Only(family)).SaveAs(File);

        FluentActions.Invoking(() => ModelFile.Load(File))
            .Should().Throw<TensorFormatException>().WithMessage("*family 'oracle'*ModelFile.LoadWith*");
        ModelFile.LoadWith(File, [family]).Estimate.Predict(1, 2, 0).Mean.Should().BeApproximately(Complete[1, 2, 0], 1e-6);
    }

    [Fact]
    public void ABlendOpensWithoutAFamilyThatEarnedNoWeight()
    {
        var useless = new FakeFamily("useless") { Predict = _ => new(1e3, 1) };
        var blend = Tucker.CompleteAuto(Data, Only([useless, .. Only("series").Families]));
        blend.SaveAs(File);
        Bits(ModelFile.Load(File).Estimate).Should().Equal(Bits(blend));
    }

    private static Func<ITensorEstimate> Fitting(DenseTensor data, TuckerOptions options) => () => Tucker.Fit(data, options);
}
