using BayesTucker.Tests.Fitting;
using MathNet.Numerics;
using static BayesTucker.Tests.Tensors.Explicit;
using Gamma = MathNet.Numerics.Distributions.Gamma;
using Matrix = MathNet.Numerics.LinearAlgebra.Matrix<double>;
using Vector = MathNet.Numerics.LinearAlgebra.Vector<double>;

namespace BayesTucker.Tests.Inference;

// The inference with every Kronecker product formed and every sum taken cell by cell.
// The expected error is Σ w (y − x̄)² + Σ v Var x, where v is w for the exact method and its rank-one fit for the separable one.
internal sealed class BruteForce
{
    private readonly int[][] _cells, _coreCells;
    private readonly double[] _y, _w, _v;
    private readonly double[][] _coverage;
    private readonly TuckerOptions _options;
    private readonly bool _isExact;
    private double _gamma = 1;

    public BruteForce(DenseTensor data, double[] weights, DenseTensor core, Matrix[] factors, double tau, TuckerOptions options)
    {
        (_cells, _coreCells, _options, _isExact) =
            (Cells.Of(data.Shape), Cells.Of(core.Shape), options, options.Method == CompletionMethod.Exact);
        double[] values = data.ToArray(), seen = [.. values.Where(double.IsFinite)];
        double scale = Math.Sqrt(seen.Average(x => x * x)), unit = weights.Where((_, e) => double.IsFinite(values[e])).Average();
        _y = [.. values.Select(x => double.IsNaN(x) ? 0 : x / scale)];
        _w = [.. values.Select((x, e) => double.IsNaN(x) ? 0 : weights[e] / unit)];
        double density = _w.Average();
        _coverage =
            [.. data.Shape.Select((size, n) => Range(size).Select(i => Slice(n, i).Average(e => _w[e]) / density).ToArray())];
        _v = _isExact
            ? _w : [.. _cells.Select(cell => Range(cell.Length).Aggregate(density, (v, n) => v * _coverage[n][cell[n]]))];
        (Core, Tau, CoreCovariance) = (core.Vec(), tau, Matrix.Build.Dense(core.Length, core.Length));
        Modes = [.. factors.Select((mean, n) =>
            new Mode(mean, options.FixedFactors?[n] is not null, options.Smoothing.Modes.Contains(n)))];
    }

    public bool HasKroneckerCore { get; init; }

    public Vector Core { get; private set; }

    public Matrix CoreCovariance { get; private set; }

    public Mode[] Modes { get; }

    public double Tau { get; private set; }

    public double Beta { get; private set; } = 1;

    public double Bound { get; private set; }

    private Matrix CoreMoment => Core.OuterProduct(Core) + CoreCovariance;

    private Matrix Lambdas => Kronecker(Modes.Select(mode => Diagonal(mode.Lambda)));

    // Balancing leaves each component's sign open, so it is taken from the given factors.
    public void Sweep(Matrix[] signs)
    {
        UpdateCore();
        foreach (int n in Range(Modes.Length).Where(n => !Modes[n].IsFixed))
        {
            UpdateRows(n);
        }

        int count = _w.Count(w => w > 0);
        double error = Range(_cells.Length).Sum(e => (_w[e] * Math.Pow(_y[e] - (Row(e) * Core), 2)) + (_v[e] * Variance(e)));
        Gamma tau = Updated(_options.NoiseHyperprior, count / 2.0, error / 2);
        List<Precision> lambdas = [];
        for (int n = 0; n < Modes.Length; n++)
        {
            Balance(n, signs[n]);
            var energy = Modes[n].PriorMoment + (Beta * Gram(CoreMoment, n, k => Diagonal(Modes[k].Lambda)));
            lambdas.AddRange(energy.Diagonal().Select(part => Lambda(part, Modes[n].Rows + (Core.Count / Modes[n].Rank))));
            Modes[n].Lambda = [.. lambdas.TakeLast(Modes[n].Rank).Select(lambda => lambda.Mean)];
        }

        double coreEnergy = (Lambdas * CoreMoment).Trace();
        Gamma beta = Updated(_options.CoreHyperprior, Core.Count / 2.0, coreEnergy / 2);
        (Tau, Beta) = (tau.Mean, beta.Mean);
        Bound = (count / 2.0 * (MeanLog(tau) - Math.Log(2 * Math.PI))) - (Tau * error / 2) + Terms(tau, _options.NoiseHyperprior)
            + (((Core.Count * (MeanLog(beta) + 1)) - (Beta * coreEnergy) + CoreCovariance.Cholesky().DeterminantLn) / 2)
            + Terms(beta, _options.CoreHyperprior) + Modes.Sum(mode => mode.Terms)
            + lambdas.Sum(lambda => (lambda.Count / 2 * lambda.MeanLog) + lambda.Entropy) + UpdateLambdaPrior(lambdas);
        foreach (int n in Range(_options.Prior == SparsityPrior.Laplace ? Modes.Length : 0))
        {
            Rescale(n, [.. lambdas.Skip(Modes.Take(n).Sum(mode => mode.Rank)).Take(Modes[n].Rank)]);
        }
    }

    // Scaling a mode's λ by c, with U, G and β following, changes only the priors and entropies of λ and β.
    private void Rescale(int n, Precision[] lambdas)
    {
        var (mode, prior) = (Modes[n], _options.CoreHyperprior);
        int power = mode.IsFixed ? 1 : 2;
        double Changed(double x) => lambdas.Sum(lambda => x - (2 * x) - (_gamma / 2 * lambda.MeanInverse * Math.Exp(-x)))
            - (power * x) + LogPrior(prior, Beta * Math.Exp(-power * x), -power * x);
        double c = Math.Exp(FindRoots.OfFunction(x => (Changed(x + 1e-5) - Changed(x - 1e-5)) / 2e-5, -15, 15, 1e-9));
        double shrink = mode.IsFixed ? 1 : c;
        (mode.Lambda, Beta) = ([.. mode.Lambda.Select(lambda => c * lambda)], Beta / Math.Pow(c, power));
        (mode.Mean, mode.Covariance) = (mode.Mean / Math.Sqrt(shrink), mode.Covariance / shrink);
        (Core, CoreCovariance) = (Core * Math.Sqrt(shrink), CoreCovariance * shrink);
    }

    private static IEnumerable<int> Range(int count) => Enumerable.Range(0, count);

    private static Gamma Updated(GammaPrior prior, double shape, double rate) => new(prior.Shape + shape, prior.Rate + rate);

    private static double MeanLog(Gamma q) => SpecialFunctions.DiGamma(q.Shape) - Math.Log(q.Rate);

    private static double LogPrior(GammaPrior p, double mean, double meanLog) =>
        (p.Shape * Math.Log(p.Rate)) - SpecialFunctions.GammaLn(p.Shape) + ((p.Shape - 1) * meanLog) - (p.Rate * mean);

    private static double Terms(Gamma q, GammaPrior prior) => LogPrior(prior, q.Mean, MeanLog(q)) + q.Entropy;

    private static Matrix Sum(IEnumerable<Matrix> terms) => terms.Aggregate((a, b) => a + b);

    private IEnumerable<int> Slice(int mode, int i) => Range(_cells.Length).Where(e => _cells[e][mode] == i);

    private Vector Row(int e) => Kronecker(Modes.Select((mode, n) => mode.Mean.Row(_cells[e][n]).ToRowMatrix())).Row(0);

    private Matrix RowMoment(int e) => Kronecker(Modes.Select((mode, n) => mode.Moment(_cells[e][n])));

    private double Variance(int e) => RowMoment(e).PointwiseMultiply(CoreMoment).Enumerate().Sum() - Math.Pow(Row(e) * Core, 2);

    // E[G₍ₙ₎ (⊗ₖ≠ₙ innerₖ) G₍ₙ₎ᵀ], from the second moment of vec G.
    private Matrix Gram(Matrix moment, int n, Func<int, Matrix> inner)
    {
        int rank = Modes[n].Rank;
        var terms = Kronecker(Range(Modes.Length).Select(k => k == n ? Matrix.Build.Dense(rank, rank, 1) : inner(k)))
            .PointwiseMultiply(moment);
        var pick = Matrix.Build.Dense(rank, Core.Count, (r, a) => _coreCells[a][n] == r ? 1 : 0);
        return pick * terms * pick.Transpose();
    }

    private void UpdateCore()
    {
        var all = Range(_cells.Length);
        var precision = (Beta * Lambdas) + (Tau * Sum(all.Select(e => _v[e] * RowMoment(e))));
        var forMean = precision + (Tau * Sum(all.Select(e => (_w[e] - _v[e]) * Row(e).OuterProduct(Row(e)))));
        Core = forMean.Solve(Tau * all.Select(e => _w[e] * _y[e] * Row(e)).Aggregate((a, b) => a + b));
        CoreCovariance = precision.Inverse();
        if (HasKroneckerCore)
        {
            var basis = Kronecker(Modes.Select((mode, n) =>
            {
                var whiten = Diagonal(mode.Lambda).Inverse().PointwiseSqrt();
                var moment = Sum(_coverage[n].Select((c, i) => c * mode.Moment(i)));
                return whiten * (whiten * moment * whiten).Evd(MathNet.Numerics.LinearAlgebra.Symmetricity.Symmetric)
                    .EigenVectors;
            }));
            CoreCovariance =
                basis * Diagonal([.. (basis.Transpose() * precision * basis).Diagonal().Select(d => 1 / d)]) * basis.Transpose();
        }
    }

    private void UpdateRows(int n)
    {
        var mode = Modes[n];
        Vector Regressor(int e) => Vector.Build.Dense(mode.Rank, r => Range(Core.Count).Where(a => _coreCells[a][n] == r).Sum(a =>
            Range(Modes.Length).Where(k => k != n)
                .Aggregate(Core[a], (x, k) => x * Modes[k].Mean[_cells[e][k], _coreCells[a][k]])));
        Matrix[] expected = [.. Range(mode.Rows).Select(i =>
            Sum(Slice(n, i).Select(e => _v[e] * Gram(CoreMoment, n, k => Modes[k].Moment(_cells[e][k])))))];
        var ofMeans =
            Range(mode.Rows).Select(i => Sum(Slice(n, i).Select(e => (_w[e] - _v[e]) * Regressor(e).OuterProduct(Regressor(e)))));
        var sums =
            Range(mode.Rows).SelectMany(i => Slice(n, i).Select(e => _w[e] * _y[e] * Regressor(e)).Aggregate((a, b) => a + b));
        Matrix prior = mode.Penalty.KroneckerProduct(Diagonal(mode.Lambda)), design =
            expected.Aggregate((a, b) => a.DiagonalStack(b));
        var mean = (prior + (Tau * (design + ofMeans.Aggregate((a, b) => a.DiagonalStack(b)))))
            .Solve(Tau * Vector.Build.DenseOfEnumerable(sums));
        mode.Mean = Matrix.Build.DenseOfRowMajor(mode.Rows, mode.Rank, mean);

        // The covariance of smooth rows has Theorem 2's form under either method.
        mode.Covariance = (prior
            + (Tau * (mode.IsSmooth ? Diagonal(_coverage[n]).KroneckerProduct(Sum(expected) / mode.Rows) : design))).Inverse();
        mode.ChoosePenalty();
    }

    private void Balance(int n, Matrix signs)
    {
        var mode = Modes[n];
        if (mode.IsFixed)
        {
            return;
        }

        var root = mode.PriorMoment.Cholesky().Factor;
        var svd = (root.Transpose() * (Beta * Gram(CoreMoment, n, k => Diagonal(Modes[k].Lambda))) * root).Svd();
        int rows = mode.Rows, others = Core.Count / mode.Rank;
        double Slope(double t2, double s2) => rows - others - (Lambda(t2 + (s2 / t2), rows + others).Mean * (t2 - (s2 / t2)));
        var t = root.Inverse().Transpose() * svd.U
            * Diagonal([.. svd.S.Select(s2 => Math.Exp(FindRoots.OfFunction(x => Slope(Math.Exp(x), s2), -15, 15, 1e-11) / 2))]);
        t *= Diagonal([.. ((mode.Mean * t).Transpose() * signs).Diagonal().Select(x => x < 0 ? -1.0 : 1)]);
        Matrix onRows = Identity(rows).KroneckerProduct(t), onCore =
            Kronecker(Modes.Select((m, k) => k == n ? t.Inverse() : Identity(m.Rank)));
        (mode.Mean, mode.Covariance) = (mode.Mean * t, onRows.Transpose() * mode.Covariance * onRows);
        (Core, CoreCovariance) = (onCore * Core, onCore * CoreCovariance * onCore.Transpose());
    }

    // q(λ) ∝ prior(λ) λ^(count/2) exp(−energy λ/2), by quadrature in log λ.
    private Precision Lambda(double energy, double count)
    {
        const double Step = 0.05;
        var (shape, rate) = _options.SparsityHyperprior;
        double[] logs = Generate.LinearRange(-25, Step, 25), density =
            [.. logs.Select(x => (count / 2 * x) - (energy / 2 * Math.Exp(x))
            + (_options.Prior == SparsityPrior.Laplace
            ? (-2 * x) - (_gamma / 2 * Math.Exp(-x)) : ((shape - 1) * x) - (rate * Math.Exp(x))))];
        double top = density.Max(), logZ = top + Math.Log(Step * logs.Select((x, k) => Math.Exp(density[k] + x - top)).Sum());
        double Mean(Func<int, double> f) => Step * logs.Select((x, k) => Math.Exp(density[k] + x - logZ) * f(k)).Sum();
        return new(
            count, Mean(k => Math.Exp(logs[k])), Mean(k => Math.Exp(-logs[k])), Mean(k => logs[k]), Mean(k => logZ - density[k]));
    }

    // Updates q(γ), and returns Σ E[log prior(λ)] with the terms of γ.
    private double UpdateLambdaPrior(List<Precision> lambdas)
    {
        if (_options.Prior == SparsityPrior.StudentT)
        {
            return lambdas.Sum(lambda => LogPrior(_options.SparsityHyperprior, lambda.Mean, lambda.MeanLog));
        }

        var gamma = Updated(_options.SparsityHyperprior, lambdas.Count, lambdas.Sum(lambda => lambda.MeanInverse) / 2);
        _gamma = gamma.Mean;
        return lambdas.Sum(lambda => MeanLog(gamma) - Math.Log(2) - (2 * lambda.MeanLog) - (_gamma / 2 * lambda.MeanInverse))
            + Terms(gamma, _options.SparsityHyperprior);
    }

    private sealed record Precision(double Count, double Mean, double MeanInverse, double MeanLog, double Entropy);

    internal sealed class Mode(Matrix mean, bool isFixed, bool isSmooth)
    {
        public Matrix Mean { get; set; } = mean;

        // Of the whole factor, read row by row.
        public Matrix Covariance { get; set; } =
            Matrix.Build.Dense(mean.RowCount * mean.ColumnCount, mean.RowCount * mean.ColumnCount);

        public double[] Lambda { get; set; } = Generate.Repeat(mean.ColumnCount, 1.0);

        public Matrix Penalty { get; private set; } = Identity(mean.RowCount);

        public Smoothness Smoothness { get; private set; }

        public bool IsFixed => isFixed;

        public bool IsSmooth => isSmooth;

        public int Rank => Mean.ColumnCount;

        // The number of rows that have a prior.
        public int Rows => isFixed ? 0 : Mean.RowCount;

        public Matrix PriorMoment => isFixed ? Matrix.Build.Dense(Rank, Rank) : Penalised(Penalty);

        public double Terms =>
            isFixed ? 0 : (Covariance.Cholesky().DeterminantLn + (Rows * Rank) - (Diagonal(Lambda) * PriorMoment).Trace()) / 2;

        public Matrix RowCovariance(int i) => Covariance.SubMatrix(i * Rank, Rank, i * Rank, Rank);

        public Matrix Moment(int i) => Mean.Row(i).OuterProduct(Mean.Row(i)) + RowCovariance(i);

        public void ChoosePenalty()
        {
            if (isSmooth)
            {
                var steps = Matrix.Build.Dense(Rows - 1, Rows, (i, j) => j == i + 1 ? 1 : j == i ? -1 : 0);
                Matrix Of(Smoothness s)
                {
                    var q = Identity(Rows) + (s.Strength * (steps.Transpose() * steps).Power(s.Order));
                    return q / Math.Exp(q.Cholesky().DeterminantLn / Rows);
                }

                Smoothness =
                    Range(3 * 44).Select(k => new Smoothness(Math.Pow(10, (k % 44 / 4.0) - 1), 1 + (k / 44))).Prepend(default)
                    .MinBy(s => (Diagonal(Lambda) * Penalised(Of(s))).Trace());
                Penalty = Of(Smoothness);
            }
        }

        private Matrix Penalised(Matrix q) => (Mean.Transpose() * q * Mean)
            + Matrix.Build.Dense(Rank, Rank, (r, s) =>
            q.EnumerateIndexed().Sum(x => x.Item3 * Covariance[(x.Item1 * Rank) + r, (x.Item2 * Rank) + s]));
    }
}
