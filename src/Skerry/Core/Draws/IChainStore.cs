namespace Skerry.Core;

/// <summary>Keeps chains between processes. A candidate is named by its sampler.</summary>
internal interface IChainStore
{
    Chain? Load(string candidate, int chain);

    /// <summary>Replaces the stored chain, wholly or not at all.</summary>
    void Save(string candidate, Chain chain);

    /// <summary>Says which candidate was chosen, so that the others' chains need not outlast the run.</summary>
    void Choose(string candidate);
}
