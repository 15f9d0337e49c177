namespace Skerry.Ptx;

/// <summary>One function of a module, and the names that it declares.</summary>
internal sealed class Function
{
    public List<Instruction> Code { get; } = [];

    public Dictionary<string, int> Labels { get; } = [];

    /// <summary>The labels of each indexed branch.</summary>
    public Dictionary<string, string[]> Tables { get; } = [];

    public Dictionary<string, int> Registers { get; } = [];

    /// <summary>Where each array of local memory, or each argument of a kernel, starts within its space.</summary>
    public Dictionary<string, int> Addresses { get; } = [];

    /// <summary>Its own parameters and those of the calls that it makes.</summary>
    public Dictionary<string, Parameter> Parameters { get; } = [];

    public List<Parameter> Arguments { get; } = [];

    public Parameter Result { get; set; } = [];

    public Block Entry { get; set; } = Block.End;
}
