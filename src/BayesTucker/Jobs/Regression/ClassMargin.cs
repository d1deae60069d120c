using BayesTucker.Tensors;

namespace BayesTucker.Regression;

/// <summary>Draws class probabilities towards the classes' shares, as far as the standards that were left out call for.</summary>
/// <param name="Shares">Each class's share of the standards.</param>
/// <param name="Trust">The power to which the evidence of the scores is raised: 1 to take it whole, and 0 to ignore it.</param>
/// <param name="Doubt">The weight that the shares keep whatever the evidence.</param>
internal sealed record ClassMargin(double[] Shares, double Trust, double Doubt)
{
    // The least trust above none, 2⁻¹⁰, tames the largest log odds that a double holds.
    private static readonly double[] Trusts = [.. Enumerable.Range(0, 41).Select(step => Math.Pow(2, -step / 4.0)), 0];

    /// <summary>The margin from some tests, of which replicates count as one in <paramref name="independent"/>.</summary>
    public static ClassMargin Of((double[] Probabilities, int Known)[] tests, int independent)
    {
        double[] shares = [.. tests[0].Probabilities.Select((_, c) => tests.Average(test => test.Known == c ? 1.0 : 0))];

        // By Laplace's rule of succession, n tests without an error leave a chance of 1 in n + 2 that the next is one.
        return Trusts.Select(trust => new ClassMargin(shares, trust, 2.0 / (independent + 2)))
            .MaxBy(margin => tests.Sum(test => Math.Log(margin.Soften(test.Probabilities)[test.Known])))!;
    }

    public static ClassMargin Read(NamedArrays arrays, int classCount) => new(
        arrays.Numbers("shares", classCount, share => share is > 0 and <= 1),
        arrays.Number("trust", trust => trust is >= 0 and <= 1),
        arrays.Number("doubt", doubt => doubt is >= 0 and <= 1));

    public void Write(NamedArrays arrays)
    {
        arrays.Add("shares", Shares);
        arrays.Add("trust", Trust);
        arrays.Add("doubt", Doubt);
    }

    public double[] Soften(double[] probabilities)
    {
        double[] tempered = Discriminant.Softmax([.. probabilities.Zip(
            Shares, (p, share) => (Trust * Math.Log(Math.Max(p, double.Epsilon))) + ((1 - Trust) * Math.Log(share)))]);
        return [.. tempered.Zip(Shares, (p, share) => ((1 - Doubt) * p) + (Doubt * share))];
    }
}
