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

    /// <summary>Starts from a starting point, which is left alone.</summary>
    public Posterior(Problem problem, StartingPoint start)
    {
        (_problem, _workspace, _sparsity) = (problem, problem.Workspace, Sparsity.For(problem.Options));

        // A start of quite another size than the data is taken to be in another unit.
        double ratio = start.Scale / problem.Data.Scale, unit = ratio is > 0.1 and < 10 ? ratio : 1;
        Core = new Core(
            start.Core.Copy(), start.CorePrecision / (unit * unit), Gamma.Of(problem.Options.CoreHyperprior), _workspace);
        Elementwise.Scale(unit, Core.Mean.Span);
        Noise = new Noise(start.NoisePrecision / (unit * unit), Gamma.Of(problem.Options.NoiseHyperprior));
        Factors = [.. start.Factors.Select((mean, n) => new Factor(
            mean.Copy(),
            [.. start.Precisions?[n] ?? Elementwise.Ones(mean.Columns)],
            problem.Roughness[n]?.At(start.Smoothness?[n] ?? default),
            problem.Modes[n].FixedFactor is not null,
            _workspace))];
    }

    public Core Core { get; }

    public Factor[] Factors { get; }

    public Noise Noise { get; }

    /// <summary>The lower bound after the last sweep.</summary>
    public double Bound { get; private set; }

    /// <summary>
    /// The bound for comparing ranks, without what each component pays for a hyperprior that is nearly improper.
    /// </summary>
    public double Evidence => Bound + (_sparsity.VagueCost * Factors.Sum(factor => factor.Rank));

    /// <summary>The error after the last sweep.</summary>
    public FitError Error { get; private set; }

    /// <summary>The sweeps that led here.</summary>
    public List<FitProgress> History { get; init; } = [];

    public int[] Rank => Core.Mean.Shape.ToArray();

    public MatrixView[] Means => Array.ConvertAll(Factors, factor => factor.Mean);

    public MatrixView[] MeanMoments => Array.ConvertAll(Factors, factor => factor.MeanMoment);

    public MatrixView[] SecondMoments => Array.ConvertAll(Factors, factor => factor.SecondMoment);

    /// <summary>False if some mode has no living component, which makes the whole reconstruction zero.</summary>
    public bool HasStructure => Data.Scale > 0 && Factors.All(factor => Enumerable.Range(0, factor.Rank).Any(factor.IsAlive));

    /// <summary>
    /// True if a component is on its way out. Its last steps change the bound by too little for a tolerance to see.
    /// </summary>
    public bool IsLosingComponents =>
        Factors.Where((factor, n) => !_problem.Modes[n].IsRankFixed && factor.IsFading).Any();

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

        Bound = Noise.Update(Error.Expected, Data.Count, holdNoise) + (_problem.Weights?.Bound ?? 0);
        if (!holdNoise)
        {
            _problem.Weights?.Update(this);
        }

        double coreEnergy = 0;
        for (int n = 0; n < Factors.Length; n++)
        {
            coreEnergy = BalanceAndUpdatePrecisions(n);
            Bound += Factors[n].Bound;
            Factors[n].NoteWeakest();
        }

        Bound += Core.UpdatePrecision(coreEnergy) + _sparsity.EndSweep();
        for (int n = 0; n < Factors.Length; n++)
        {
            Balancing.Rescale(_workspace, Factors[n], Core, n, _sparsity);
        }
    }

    /// <summary>Removes the dead components, but never a mode's last. A sweep must follow.</summary>
    public void Prune()
    {
        for (int n = 0; n < Factors.Length; n++)
        {
            var factor = Factors[n];
            var components = Enumerable.Range(0, factor.Rank);
            if (factor.Rank > 1 && !_problem.Modes[n].IsRankFixed && !components.All(factor.IsAlive))
            {
                using var scope = _workspace.Scope();
                int[] kept = [.. components.Where(factor.IsAlive).DefaultIfEmpty(components.MaxBy(factor.MeanShare))];
                Core.Transform(_workspace.Selection(kept, factor.Rank), n, 0);
                factor.Keep(kept);
            }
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
        var weights = _problem.Weights;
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
            Noise.Estimate / (weights?.Unit ?? 1), Core.Precision, weights?.Inflation ?? 1, summary)
        {
            Saturation = Data is EntryObservations listed ? SaturationScan.Of(listed.Entries.Storage, listed.Team) : default,
        };
        return fitted.InOrder(_workspace);
    }

    private void UpdateMoments()
    {
        for (int n = 0; n < Factors.Length; n++)
        {
            Factors[n].UpdateMoments(Data.Coverage[n]);
        }
    }

    /// <summary>Updates q(λₙ) at the best balance between the factor and the core, and returns Σ E[G²] ∘ (⊗λ).</summary>
    private double BalanceAndUpdatePrecisions(int mode)
    {
        using var scope = _workspace.Scope();
        var factor = Factors[mode];
        var coreMoment = Core.Gram(Array.ConvertAll(Factors, other => _workspace.Diagonal(other.Precision)), mode);
        Elementwise.Scale(Core.Precision, coreMoment.Span);
        if (!factor.IsFixed)
        {
            Balancing.Apply(_workspace, factor, Core, mode, coreMoment, _sparsity);
        }

        double energy = 0, count = (factor.IsFixed ? 0 : factor.Mean.Rows) + (Core.Mean.Length / factor.Rank);
        for (int r = 0; r < factor.Rank; r++)
        {
            factor.Precision[r] = _sparsity.Update(mode, factor.PriorMoment[r, r] + coreMoment[r, r], count);
            energy += factor.Precision[r] * coreMoment[r, r];
        }

        return energy / Core.Precision;
    }
}
