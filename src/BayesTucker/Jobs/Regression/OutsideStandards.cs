namespace BayesTucker;

/// <summary>The ways in which a sample can lie outside the standards of a regression.</summary>
[Flags]
public enum OutsideStandards
{
    /// <summary>It is like the standards.</summary>
    None = 0,

    /// <summary>It holds a signal that the standards do not, or was measured differently.</summary>
    NewSignal = 1,

    /// <summary>It holds the standards' signals in amounts, or in a combination, that they do not have.</summary>
    ExtremeScores = 2,

    /// <summary>The whole interval of a predicted quantity lies above or below the standards' known values.</summary>
    BeyondRange = 4,

    /// <summary>All of its entries are gaps, so nothing is predicted.</summary>
    NoReadings = 8,

    /// <summary>Its gaps hide more of what a prediction rests on than all other errors together.</summary>
    LargeGaps = 16,
}
