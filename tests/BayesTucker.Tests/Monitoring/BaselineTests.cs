using BayesTucker.Kernels;
using BayesTucker.Monitoring;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;

namespace BayesTucker.Tests.Monitoring;

public class BaselineTests
{
    private static readonly Matrix<double> Covariance =
        Matrix<double>.Build.Dense(4, 4, (i, j) => Math.Pow(-0.7, Math.Abs(i - j)));

    [Theory]
    [InlineData(new[] { 0, 1, 2, 3 })]
    [InlineData(new[] { 0, 3 })]
    [InlineData(new[] { 2 })]
    public void A_group_s_scores_are_those_of_the_inverse_covariance_of_its_observed_channels(int[] observed)
    {
        ChannelState[] states = [.. Enumerable.Range(0, 4).Select(_ => new ChannelState(new double[ChannelState.Size(1)]))];
        foreach (var (i, j, value) in Covariance.EnumerateIndexed())
        {
            states[i].Correlations[j] = value - (i == j ? 1 : 0);
        }

        double[] step = [.. Enumerable.Range(0, 4).Select(c => observed.Contains(c) ? 1.5 - c : double.NaN)],
            squares = new double[4];
        double distance = new ChannelGroup(states).Score(new MatrixView(step, 0, 1, 4), squares);

        var precision = Matrix<double>.Build.Dense(
            observed.Length, observed.Length, (i, j) => Covariance[observed[i], observed[j]] + (i == j ? 1e-3 : 0)).Inverse();
        var known = Vector<double>.Build.DenseOfEnumerable(observed.Select(c => step[c]));
        distance.Should().BeApproximately(known * precision * known, 1e-12);
        observed.Select(c => squares[c]).Should().Equal(
            (precision * known).Select((gradient, i) => gradient * gradient / precision[i, i]),
                (a, b) => Math.Abs(a - b) < 1e-12);
    }

    [Fact]
    public void A_group_learns_the_covariance_through_gaps()
    {
        ChannelState[] states = [.. Enumerable.Range(0, 4).Select(_ => new ChannelState(new double[ChannelState.Size(1)]))];
        var (group, random, root) = (new ChannelGroup(states), new Random(1), Covariance.Cholesky().Factor);
        for (int slice = 0; slice < 60; slice++)
        {
            double[] values = [.. (root * Matrix<double>.Build.Random(4, 500, new Normal(random))).ToColumnMajorArray()
                .Select(value => random.Next(3) == 0 ? double.NaN : value)];
            group.Learn(new MatrixView(values, 0, 500, 4), weight: 0.15);
        }

        Covariance.EnumerateIndexed().Max(one =>
            Math.Abs(states[one.Item1].Correlations[one.Item2] + (one.Item1 == one.Item2 ? 1 : 0) - one.Item3))
            .Should().BeLessThan(0.06);
    }

    [Fact]
    public void A_record_s_limit_is_the_prediction_limit_of_its_logarithms()
    {
        double[] logs = [0.3, -1, 2, 0.5, 1.1, -0.4];
        var record = new MisfitRecord(new double[MisfitRecord.Size]);
        Array.ForEach(logs, log => record.Add(Math.Exp(log)));

        // Student's t with five degrees of freedom passes 2.015048 once in twenty.
        Math.Log(record.Limit(new LimitRule(0.05), cells: 10_000))
            .Should().BeApproximately(logs.Mean() + (2.015048 * logs.StandardDeviation() * Math.Sqrt(7.0 / 6)), 1e-5);
    }
}
