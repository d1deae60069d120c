namespace BayesTucker.Tests.Families;

/// <summary>A projection is used after the call that made it has returned.</summary>
public class LaterUseTests : FamilyTests
{
    private static readonly DenseTensor Table = Waves([300, 4]), NewRows = During(Table, 220, 80);

    private static readonly TuckerBlend Series = Tucker.CompleteAuto(During(Table, 0, 220), Only("series"));

    [Fact]
    public void AProjectionOutlivesTheTokenOfItsCall()
    {
        using var source = new CancellationTokenSource();
        var projection = Tucker.Project(Series, NewRows, 0, source.Token);
        source.Cancel();

        projection.Invoking(it => it.Calibrate(source.Token)).Should().Throw<OperationCanceledException>();
        Bits(projection.Estimate).Should().Equal(Bits(Tucker.Project(Series, NewRows, 0).Estimate));
    }

    [Fact]
    public void AProjectionsSeriesModelIsSavedWithTheReadingsBeforeIt()
    {
        var projected = Tucker.Project(Series, NewRows, 0).Estimate;
        var loaded = SavedAndLoaded(projected);
        loaded.Members.Should().Contain(member => member.Family.Id == "series");
        Bits(loaded).Should().Equal(Bits(projected));
    }
}
