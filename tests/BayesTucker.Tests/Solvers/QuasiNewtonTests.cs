using BayesTucker.Solvers;
using MathNet.Numerics.LinearAlgebra;

namespace BayesTucker.Tests.Solvers;

public class QuasiNewtonTests
{
    [Fact]
    public void A_quadratic_ends_within_a_tenth_of_a_unit_of_its_least_value() => Problems.ForAll(10, (n, random) =>
    {
        var (hessian, solution) = (100 * random.Gram(n, 3 * n), 3 * random.Gaussian(n));
        var b = hessian * solution;
        double[] found = QuasiNewton.Minimise(
            x => (Problems.Energy(hessian, b, x), [.. (hessian * Vector<double>.Build.Dense(x)) - b]), new double[n], 60);
        Problems.Energy(hessian, b, found).Should().BeLessThan(Problems.Energy(hessian, b, solution) + 0.1);
    });

    [Fact]
    public void It_follows_a_curved_valley() => QuasiNewton.Minimise(Rosenbrock, [-1.2, 1], 200).ShouldBeNear([1, 1], 0.01);

    [Fact]
    public void It_keeps_to_its_budget_and_never_ends_above_its_start() => Problems.ForAll(30, (budget, random) =>
    {
        double[] start = [.. random.Gaussian(2)];
        int calls = 0;
        double[] found = QuasiNewton.Minimise(
            x =>
            {
                calls++;
                return Rosenbrock(x);
            },
            start,
            budget);
        calls.Should().BeLessThanOrEqualTo(budget + 1, "the start is free");
        Rosenbrock(found).Value.Should().BeLessThanOrEqualTo(Rosenbrock(start).Value);
    });

    [Theory]
    [InlineData(double.PositiveInfinity)]
    [InlineData(double.NaN)]
    public void It_steps_back_from_where_the_function_has_no_value(double outside)
    {
        // 1000 (x − log(x)/10) is least at 0.1, and the first step goes past zero.
        (double, double[]) Barrier(double[] x) =>
            x[0] > 0 ? ((1000 * x[0]) - (100 * Math.Log(x[0])), [1000 - (100 / x[0])]) : (outside, [double.NaN]);
        QuasiNewton.Minimise(Barrier, [0.6], 40).ShouldBeNear([0.1], 0.002);
        QuasiNewton.Minimise(Barrier, [-1], 40).Should().Equal(-1);
    }

    /// <summary>Scaled to the size of a log likelihood.</summary>
    private static (double Value, double[] Gradient) Rosenbrock(double[] p)
    {
        const double Scale = 1e4;
        double along = 1 - p[0], across = p[1] - (p[0] * p[0]);
        return (
            Scale * ((along * along) + (100 * across * across)),
            [Scale * ((-2 * along) - (400 * p[0] * across)), Scale * 200 * across]);
    }
}
