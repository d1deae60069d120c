namespace BayesTucker.Regression;

/// <summary>
/// Learns a regression from the standards, and tests it by learning it again without each fold of them. Every step is repeated,
/// from the Tucker fit to the choice of size, so a standard that is left out meets the regression just as a new sample will.
/// </summary>
/// <param name="fit">Fits a Tucker model to some standards.</param>
/// <param name="options">The choices of the regression.</param>
/// <param name="cancellation">Ends the work early.</param>
internal sealed class RegressionRun(Func<DenseTensor, TuckerModel> fit, RegressionOptions options, CancellationToken cancellation)
{
    public RegressionModel Run(DenseTensor data, KnownValues given)
    {
        int[] readings = SampleScores.CountReadings(data);
        bool[][] presence = [.. given.Presence()];
        int[] measured = [.. Enumerable.Range(0, readings.Length).Where(i => readings[i] > 0)];
        int[] standards = Array.FindAll(measured, i => presence.Any(present => present[i]));
        var known = given.Take(standards);
        RegressionCheck.CheckStandards(known, standards.Length);
        var targets = Targets.Of(known);
        var folds = Folds.Of(known, standards.Length, options.Folds)
            .Select(fold => (Out: fold, In: standards.Where((_, k) => !fold.Contains(k)).ToArray())).ToList();
        folds.ForEach(fold => RegressionCheck.CheckFold(given.Take(fold.In)));

        var rules = Learn(data, given, targets, standards);
        var heldOut = new Assessment[standards.Length];
        foreach (var fold in folds)
        {
            var tested = data.Take(0, Array.ConvertAll(fold.Out, k => standards[k]));
            foreach (var (k, found) in fold.Out.Zip(Learn(data, given, targets, fold.In).Assess(tested, cancellation)))
            {
                heldOut[k] = found;
            }
        }

        var margins = Margins.Of(targets, heldOut, known);
        int[] others = [.. measured.Except(standards)];
        var assessed = standards.Zip(heldOut)
            .Concat(others.Zip(others is [] ? [] : rules.Assess(data.Take(0, others), cancellation))).ToDictionary();
        SamplePrediction[] samples = [.. readings.Select((count, i) =>
            count == 0 ? margins.Empty(given, i) : margins.Finish(assessed[i], given, i, standards.Contains(i)))];
        return new RegressionModel(rules, margins, samples);
    }

    private ScoreRules Learn(DenseTensor data, KnownValues given, Targets targets, int[] standards)
    {
        var tensor = data.Take(0, standards);
        return fit(tensor) is { HasStructure: true } model
            ? ScoreRules.Learn(model, tensor, given.Take(standards), targets, options.Components, cancellation)
            : throw new ArgumentException(
                $"{standards.Length} of the standards look like noise alone, so they have no scores to regress on. "
                + "Add standards, or fix a rank with --rank (TuckerOptions.Rank).");
    }
}
