namespace BayesTucker.Observations;

/// <summary>The processes that share one fit's data. Each runs the same loop, and they meet only to add up sums.</summary>
internal class Team
{
    /// <summary>One process that holds everything.</summary>
    public static Team Alone { get; } = new();

    /// <summary>Replaces each number by its sum over the team. Every member gets the same bits.</summary>
    public virtual void Sum(Span<double> values)
    {
    }

    /// <summary>The largest of the members' values.</summary>
    public virtual double Max(double value) => value;

    public double Sum(double value)
    {
        Sum(new Span<double>(ref value));
        return value;
    }
}
