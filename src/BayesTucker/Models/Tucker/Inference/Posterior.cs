using BayesTucker.Distributions;
using BayesTucker.Kernels;
using BayesTucker.Observations;
using BayesTucker.Posteriors;
using BayesTucker.Tensors;

namespace BayesTucker.Inference;

/// <summary>The variational posterior q(G) q(β) q(τ) ∏ q(Uₙ) q(λₙ), and the one sweep that improves it for every model.</summary>
internal sealed class Posterior
{
    private readonly Problem _problem;
    private readonly Workspace _workspace;
    private readonly Sparsity _sparsity;

    /// <summary>Starts from a point in the problem's own units, which is left alone.</summary>
    public Posterior(Problem problem, StartingPoint start)
    {
        var options = problem.Options;
        (_problem, _workspace, _sparsity) = (problem, problem.Workspace, Sparsity.For(options));
        Core = new Core(start.Core.Copy(), start.CorePrecision, Gamma.Of(options.CoreHyperprior), _workspace);
        Noise = new Noise(start.NoisePrecision, Gamma.Of(options.NoiseHyperprior), (start.Weights ?? problem.Weights)?.Copy());
        Factors = [.. start.Factors.Select((mean, n) => new Factor(
            mean.Copy(),
            [.. start.Precisions?[n] ?? Elementwise.Ones(mean.Columns)],
            problem.Roughness[n]?.At(start.Smoothness?[n] ?? default),
            problem.Modes[n].FixedFactor is not null,
            _workspace) { IsNonNegative = start.IsNonNegative })];
        Noise.Weights?.Apply();
    }

    public Core Core { get; }

    public Factor[] Factors { get; }

    public Noise Noise { get; }

    /// <summary>The lower bound after the last sweep.</summary>
    public double Bound => Noise.Bound + _sparsity.Bound;

    /// <summary>
    /// The bound for comparing ranks, without what each component pays for a hyperprior that is nearly improper.
    /// </summary>
    public double Evidence => Bound + (_sparsity.VagueCost * Factors.Sum(factor => factor.Rank));

    /// <summary>The error after the last sweep.</summary>
    public FitError Error { get; private set; }

    /// <summary>The sweeps that led here.</summary>
    public List<FitProgress> History { get; init; } = [];

    /// <summary>True if the means of the core and the factors are kept at or above zero.</summary>
    public bool IsNonNegative => Factors[0].IsNonNegative;

    public int[] Rank => Core.Mean.Shape.ToArray();

    public MatrixView[] Means => Array.ConvertAll(Factors, factor => factor.Mean);

    public MatrixView[] MeanMoments => Array.ConvertAll(Factors, factor => factor.MeanMoment);

    public MatrixView[] SecondMoments => Array.ConvertAll(Factors, factor => factor.SecondMoment);

    /// <summary>False if some mode has no living component, which makes the whole reconstruction zero.</summary>
    public bool HasStructure => Data.Scale > 0 && Factors.All(factor => Enumerable.Range(0, factor.Rank).Any(factor.IsAlive));

    private IObservations Data => _problem.Data;

    /// <summary>Updates every part once.</summary>
    /// <param name="method">Takes the likelihood's expectations.</param>
    /// <param name="holdNoise">True to keep τ and the weights where they are.</param>
    /// <param name="step">How far to move the means.</param>
    public void Sweep(IMethod method, bool holdNoise, StepControl step)
    {
        UpdateMoments();
        method.UpdateCore(this, step);
        for (int n = 0; n < Factors.Length; n++)
        {
            Error = method.UpdateFactor(this, n, step);
        }

        Noise.Update(this, Data.Count, holdNoise);
        _sparsity.Update(Core, Factors, _workspace);
    }

    /// <summary>Brings each factor's moments up to date with its components and the weights.</summary>
    public void UpdateMoments()
    {
        for (int n = 0; n < Factors.Length; n++)
        {
            Factors[n].UpdateMoments(Data.Coverage[n]);
        }
    }

    /// <summary>
    /// For an average row of one mode, in scratch: S = Σ w E[v vᵀ], S̄ = Σ w v̄ v̄ᵀ and S − S̄, under the weights ρ ⊗cₖ.
    /// </summary>
    public (MatrixView Expected, MatrixView OfMeans, MatrixView Extra) Designs(int mode)
    {
        MatrixView expected = Core.Gram(SecondMoments, mode), ofMeans = Core.MeanGram(MeanMoments, mode);
        Elementwise.Scale(Data.Density, expected.Span);
        Elementwise.Scale(Data.Density, ofMeans.Span);
        var extra = _workspace.Copy(expected);
        Elementwise.AddScaled(-1, ofMeans.Span, extra.Span);
        return (expected, ofMeans, extra);
    }

    /// <summary>Σ w Var x over each slice of a mode as if its coverage were 1, under the same weights, in scratch.</summary>
    public Span<double> SliceVariances(int mode)
    {
        var factor = Factors[mode];
        var (expected, _, extra) = Designs(mode);
        var sums = _workspace.Multiply(factor.Covariance.Coefficients, factor.Covariance.Traces(_workspace, expected)).Span;
        var spread = _workspace.Multiply(factor.Mean, extra);
        for (int i = 0; i < sums.Length; i++)
        {
            sums[i] = Math.Max(sums[i] + Elementwise.Dot(spread.Row(i), factor.Mean.Row(i)), 0);
        }

        return sums;
    }

    /// <summary>Hands the posterior over as a result. It must not be swept again.</summary>
    public Fitted Finish(int iterations, bool converged, bool rankLimitReached)
    {
        var weights = Noise.Weights;
        bool found = HasStructure;
        Elementwise.Scale(found ? Data.Scale : 0, Core.Mean.Span);
        FittedMode[] modes = [.. Factors.Select((factor, n) => new FittedMode(
            factor.Mean,
            factor.Covariance,
            factor.Precision,
            weights?.SlicePrecision[n] ?? Elementwise.Ones(factor.Mean.Rows),
            factor.Smoothness,
            factor.IsFixed))];
        double explained = found ? Math.Clamp(1 - (Error.Misfit / Data.Energy), 0, 1) : 0;
        var summary = new FitSummary(
            [.. History], iterations, converged, found && rankLimitReached, found, Data.Count, explained);
        var fitted = new Fitted(
            Core.Mean, Core.Covariance, modes, Data.Scale,
            Noise.PerUnitWeight, Core.Precision, weights?.Inflation ?? 1, summary);
        return fitted.InOrder(_workspace, mayTurn: !IsNonNegative);
    }
}
