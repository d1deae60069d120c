using MathNet.Numerics.Distributions;

namespace BayesTucker.Tests.Families;

public class TreeSampleTests : FamilyTests
{
    [Fact]
    public void TreesFindAStepInUnorderedRowsAndKnowTheirOwnError()
    {
        const double Noise = 0.2;
        var random = new Random(1);
        double[] causes = [.. Enumerable.Range(0, 900).Select(_ => Normal.Sample(random, 0, 1))];
        var truth = DenseTensor.FromFunction([causes.Length, 2], at =>
            at[1] == 0 ? causes[at[0]] : (Math.Abs(causes[at[0]]) > 0.7 ? 1 : -1) + Normal.Sample(random, 0, Noise));
        int[][] gaps = [.. Enumerable.Range(0, 300).Select(row => new[] { 3 * row, 1 })];
        var data = DenseTensor.FromFunction([.. truth.Shape], at => at[1] == 1 && at[0] % 3 == 0 ? double.NaN : truth[at]);

        var trees = Tucker.CompleteAuto(data, Only("trees")).Members.Single(member => member.Family.Id == "trees");
        var fills = trees.Predictor.Predict(gaps, Uncertainty.Observation).Zip(gaps).ToArray();

        Math.Sqrt(fills.Average(fill => Math.Pow(fill.First.Mean - truth[fill.Second], 2))).Should().BeLessThan(1.5 * Noise);
        fills.Average(fill => Math.Abs(fill.First.Mean - truth[fill.Second]) < 1.96 * fill.First.Std ? 1.0 : 0)
            .Should().BeInRange(0.9, 0.99);
    }
}
