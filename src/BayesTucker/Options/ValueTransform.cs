namespace BayesTucker;

/// <summary>
/// A function of the values that is fitted in their place, for counts and concentrations whose noise grows with their size.
/// Every prediction is on the data's own scale.
/// </summary>
public enum ValueTransform
{
    /// <summary>The values as they are.</summary>
    None,

    /// <summary>The square root, which suits counts. No value may be negative.</summary>
    Sqrt,

    /// <summary>
    /// The logarithm, which suits noise in proportion to the value. No value may be negative. If some are zero, half of the
    /// least positive value is added to all.
    /// </summary>
    Log,
}
