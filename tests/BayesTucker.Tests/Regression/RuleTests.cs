using BayesTucker.Regression;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace BayesTucker.Tests.Regression;

/// <summary>The closed forms, against matrices that are formed and inverted.</summary>
public class RuleTests
{
    private static readonly MatrixBuilder<double> M = Matrix<double>.Build;

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void A_ridge_rule_is_the_solution_of_its_normal_equations_and_knows_its_leave_one_out_error(int seed)
    {
        var (x, root) = (M.Random(15, 4, seed), M.Random(4, 4, seed + 10));
        var y = (x * Vector<double>.Build.Dense([1, -2, 0.5, 0])) + Vector<double>.Build.Random(15, seed + 20) + 3;
        var rule = RidgeRule.Learn(Scores(x), [.. y], root.TransposeAndMultiply(root), size: 4);

        var signals = x * root;
        var centred = signals - (M.Dense(15, 15, 1.0 / 15) * signals);
        var penalty = M.DenseDiagonal(5, 5, i => i == 0 ? 0 : Math.Pow(centred.L2Norm(), 2) * ((1 / rule.Shrinkage[0]) - 1));
        var design = M.Dense(15, 1, 1).Append(signals);
        Vector<double> Solve(Matrix<double> a, Vector<double> b) => ((a.Transpose() * a) + penalty).Solve(a.Transpose() * b);
        var hat = design * ((design.Transpose() * design) + penalty).Inverse() * design.Transpose();
        double loss = Enumerable.Range(0, 15).Sum(
            i => Math.Pow(y[i] - (design.Row(i) * Solve(design.RemoveRow(i), y.ToColumnMatrix().RemoveRow(i).Column(0))), 2));

        var found = Array.ConvertAll(Scores(x), rule.Predict);
        found.Select(one => one.Value).Should().Equal(design * Solve(design, y), (a, b) => Math.Abs(a - b) < 1e-8);
        found.Select(one => one.Leverage).Should().Equal(hat.Diagonal(), (a, b) => Math.Abs(a - b) < 1e-8);
        rule.LeaveOneOutLoss(Array.ConvertAll(Scores(x), rule.Axes.Coordinates), [.. y]).Should().BeApproximately(loss, 1e-7);
    }

    [Fact]
    public void A_prediction_is_the_same_whichever_basis_the_scores_have()
    {
        var (x, map, y) = (M.Random(12, 3, 1), M.Random(3, 3, 2), Vector<double>.Build.Random(12, 3));
        var plain = RidgeRule.Learn(Scores(x), [.. x.Column(0) + y], M.DenseIdentity(3), size: 2);
        var mapped = RidgeRule.Learn(Scores(x * map), [.. x.Column(0) + y], (map.Transpose() * map).Inverse(), size: 2);
        mapped.Predict(Scores(x * map)[5]).Value.Should().BeApproximately(plain.Predict(Scores(x)[5]).Value, 1e-8);
    }

    [Fact]
    public void Class_probabilities_are_those_of_the_predictive_t_with_and_without_a_standard()
    {
        int[] classes = [.. Enumerable.Range(0, 17).Select(i => i % 3)];
        var x = M.Random(17, 3, 4).MapIndexed((i, j, value) => value + (classes[i] == j ? 1.5 : 0));
        var rule = Discriminant.Learn(Scores(x), classes, 3, M.DenseIdentity(3), size: 3);

        double[] Expected(Vector<double> at, int[] rows)
        {
            var groups = rows.GroupBy(i => classes[i]).OrderBy(group => group.Key).ToArray();
            var means = groups.Select(group => group.Select(x.Row).Aggregate((a, b) => a + b) / group.Count()).ToArray();
            var offsets = M.DenseOfRowVectors(rows.Select(i => x.Row(i) - means[classes[i]]));
            double freedom = rows.Length - 3 - 3 + 1;
            double[] densities = [.. groups.Select(group =>
            {
                var scale = offsets.Transpose() * offsets * (1 + (1.0 / group.Count())) / freedom;
                double distance = (at - means[group.Key]) * scale.Solve(at - means[group.Key]);
                return group.Count() / Math.Sqrt(scale.Determinant()) * Math.Pow(1 + (distance / freedom), -(freedom + 3) / 2);
            })];
            return [.. densities.Select(density => density / densities.Sum())];
        }

        int[] all = [.. Enumerable.Range(0, 17)];
        foreach (var (i, sample) in Scores(x).Index())
        {
            rule.Predict(sample).Should().Equal(Expected(x.Row(i), all), (a, b) => Math.Abs(a - b) < 1e-6);
            rule.Without(rule.Axes.Coordinates(sample), classes[i])
                .Should().Equal(Expected(x.Row(i), [.. all.Except([i])]), (a, b) => Math.Abs(a - b) < 1e-6);
        }
    }

    [Fact]
    public void Uncertain_scores_give_the_average_probability_over_their_distribution()
    {
        int[] classes = [.. Enumerable.Range(0, 20).Select(i => i % 2)];
        var x = M.Random(20, 1, 5).MapIndexed((i, _, value) => value + (4 * classes[i]));
        var rule = Discriminant.Learn(Scores(x), classes, 2, M.DenseIdentity(1), size: 1);
        double expected = Enumerable.Range(0, 999)
            .Average(k => rule.Predict(Scores(M.Dense(1, 1, Normal.InvCDF(4, 3, (k + 0.5) / 999)))[0])[1]);

        var blurred = Scores(M.Dense(1, 1, 4))[0] with { Covariance = M.Dense(1, 1, 9) };
        rule.Predict(blurred)[1].Should().BeApproximately(expected, 0.04);
        (rule.IsBlurred(blurred), rule.IsBlurred(Scores(x)[0])).Should().Be((true, false));
    }

    [Fact]
    public void Probabilities_that_promise_too_much_are_drawn_back_to_what_the_tests_bear_out()
    {
        (double[], int)[] Tests(int wrongOneIn) => [.. Enumerable.Range(0, 200)
            .Select(i => (i / 100 == 1 == (i % wrongOneIn != 1) ? new[] { 1e-6, 1 - 1e-6 } : [1 - 1e-6, 1e-6], i / 100))];
        ClassMargin.Of(Tests(5), 200).Soften([1 - 1e-6, 1e-6])[0].Should().BeApproximately(0.8, 0.03);
        ClassMargin.Of(Tests(1), 200).Soften([1, 0])[0].Should().BeApproximately(201.0 / 202, 1e-9);
    }

    [Fact]
    public void Folds_hold_each_standard_once_keep_groups_whole_and_share_out_each_class()
    {
        for (int seed = 0; seed < 50; seed++)
        {
            var random = new Random(seed);
            int[] groups = [.. Enumerable.Range(0, 40).Select(_ => random.Next(25))];
            string[] labels = Array.ConvertAll(groups, group => $"{group % 3}");
            var known = new KnownValues().WithClasses("kind", labels).WithGroups(groups.Select(group => $"{group}"));

            int[][] folds = Folds.Of(known, 40, wanted: 4);

            folds.SelectMany(fold => fold).Order().Should().Equal(Enumerable.Range(0, 40));
            folds.Sum(fold => fold.DistinctBy(i => groups[i]).Count()).Should().Be(groups.Distinct().Count());
            foreach (string label in labels.Distinct())
            {
                int[] shares = [.. folds.Select(fold => fold.Where(i => labels[i] == label).DistinctBy(i => groups[i]).Count())];
                (shares.Max() - shares.Min()).Should().BeLessThanOrEqualTo(1);
            }
        }
    }

    private static SampleScores[] Scores(Matrix<double> x) =>
        [.. x.EnumerateRows().Select(row => new SampleScores(row, M.Dense(x.ColumnCount, x.ColumnCount), 1, 100))];
}
