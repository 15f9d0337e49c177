namespace Skerry.Core;

/// <summary>The shares of resamples at which the printed summary and the report change what they say of stability.</summary>
internal static class StabilityGrades
{
    /// <summary>A sample above this is called stable.</summary>
    public const double Stable = 0.9;

    /// <summary>A sample or cluster below this repeats poorly.</summary>
    public const double Shaky = 0.75;
}
