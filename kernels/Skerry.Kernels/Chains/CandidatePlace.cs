namespace Skerry.Kernels;

/// <summary>What tells one candidate of a launch from the others, beside its sweep.</summary>
/// <param name="Seed">The key of its random numbers.</param>
/// <param name="Thin">The sweeps between its draws.</param>
/// <param name="Data">Where its own data start, in the buffer of data.</param>
/// <param name="Table">Where the data that it shares with other candidates start, in that buffer.</param>
/// <param name="State">Where its first chain starts, in the buffer of states.</param>
/// <param name="Draws">Where its first chain's draws start, in the buffer of draws.</param>
internal readonly record struct CandidatePlace(long Seed, int Thin, int Data = 0, int Table = 0, int State = 0, int Draws = 0);
