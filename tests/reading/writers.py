"""Write a weighted graph in the layouts of the databases and programs that publish networks.

Each writer returns the bytes of a file. The columns follow the publishers' layouts; the values are made up.
"""

import bz2
import io
import json
import zipfile
from xml.sax.saxutils import escape

import h5py
import networkx as nx
import numpy as np
import openpyxl
import xlwt
from scipy import sparse
from scipy.io import savemat


def saved(save):
    save(stream := io.BytesIO())
    return stream.getvalue()


def zipped(files):
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return stream.getvalue()


def lines(G, header, pattern, both_ways=False):
    """In `pattern`, u and v are the ends, i and j their places, w is the weight and k counts from 1."""
    place = {node: k for k, node in enumerate(G)}
    links = list(G.edges(data="weight"))
    if both_ways:
        links += [(v, u, w) for u, v, w in links]
    rows = [
        pattern.format(u=u, v=v, w=w, k=k, i=place[u], j=place[v]) for k, (u, v, w) in enumerate(links, 1)
    ]
    return "\n".join([header, *rows] if header else rows).encode() + b"\n"


def string_links(G):
    return lines(G, "protein1 protein2 combined_score", "{u} {v} {w}", both_ways=True)


def string_detailed(G):
    scores = "neighborhood fusion cooccurence coexpression experimental database textmining"
    return lines(G, f"protein1 protein2 {scores} combined_score", "{u} {v} 0 0 0 6{i} 0 0 1{j} {w}", True)


def string_export(G):
    names = """#node1 node2 node1_string_id node2_string_id neighborhood_on_chromosome gene_fusion
    phylogenetic_cooccurrence homology coexpression experimentally_determined_interaction database_annotated
    automated_textmining combined_score"""
    row = "{u} {v} 9606.ENSP0{i} 9606.ENSP0{j} 0 0 0 0 0.0{k} 0.{k} 0 0.5 {w}"
    return lines(G, "\t".join(names.split()), row.replace(" ", "\t"))


def biogrid(G, version=2):
    """Some genes have no Entrez number, a few links have a score, and a remark has a stray quote."""
    twins = ["Entrez Gene", "BioGRID ID", "Systematic Name", "Official Symbol", "Synonyms"]
    names = ["#BioGRID Interaction ID", *(f"{name} Interactor {side}" for name in twins for side in "AB")]
    names += [
        "Experimental System",
        "Experimental System Type",
        "Author",
        "Pubmed ID",
        "Organism Interactor A",
    ]
    names += [
        "Organism Interactor B",
        "Throughput",
        "Score",
        "Modification",
        "Qualifications",
        "Tags",
        "Source Database",
    ]
    ontology = ("IDs", "Names", "Categories") if version == 3 else ()
    names += [f"Ontology Term {kind}" for kind in ontology]
    rows = ["\t".join(names)]
    for k, (u, v) in enumerate(G.edges):
        cells = [
            100 + 7 * k,
            "-" if k == 2 else f"9{u}",
            f"9{v}",
            u,
            v,
            "-",
            "-",
            f"G{u}",
            f"G{v}",
            "A|B, C",
            "-",
        ]
        cells += ["Two-hybrid", "physical", "Ito T (2001)", 11283351, 9606, 9606, "Low Throughput"]
        cells += [-0.5 if k == 1 else "-", "-", '"weak; 5 % of all' if k == 3 else "-", "-", "BIOGRID"]
        rows.append("\t".join(map(str, cells + ["-"] * len(ontology))))
    return "\n".join(rows).encode()


def pypsa(G):
    names = (
        "name,bus0,bus1,cables,frequency,from_relation,length,num_parallel,ref,s_nom,wkt_srid_4326,x_ohmkm"
    )
    return lines(
        G,
        names,
        '{k},{u},{v},3.0,50.0,67{k}.0,4{k}.3,1.0,28;29,495.3,"SRID=4326;LINESTRING(9.{i} 5,9.{j} 5)",',
    )


def pypsa_folder(G):
    buses = "name,v_nom,x,y\n" + "".join(f"{node},380.0,9.{k}1,52.{k}3\n" for k, node in enumerate(G))
    return zipped(
        {"net/buses.csv": buses, "net/lines.csv": pypsa(G), "net/network.csv": "name,srid\nx,4326\n"}
    )


def pypsa_eur(G):
    names = "line_id,bus0,bus1,voltage,circuits,length,underground,under_construction,tags,geometry"
    return lines(
        G,
        names,
        """85{k},{u},{v},380,1,43{k}.5,f,f,'"MW"=>"None", "oid"=>"{k}"','LINESTRING(9.{i} 5,9.{j} 5)'""",
    )


GRID = "l_id,v_id_1,v_id_2,voltage,cables,wires,frequency,name,operator,ref,length_m,from_relation,wkt"


def gridkit(G):
    return lines(
        G,
        GRID,
        "{k},{u},{v},220;380,3;3,,50;50,'Nord, L''Est',,,4{k}.5,,'SRID=4326;LINESTRING(9.{i} 5,9.{j} 5)'",
    )


def scigrid(G):
    row = "{k}#{u}#{v}#220000#3#2#50#Leitung {k}#Netz, AG##43{k}#671{k}#SRID=4326;LINESTRING(9.{i} 5,9.{j} 5)"
    return lines(G, GRID.replace(",", "#"), row)


def contacts(G, classes=""):
    """A link of weight w is listed in w intervals, its ends in either order."""
    rows = [
        (1385982020 + 20 * (3 * t + k // 3), *((u, v) if t % 2 else (v, u)))
        for k, (u, v, w) in enumerate(G.edges(data="weight"))
        for t in range(round(w))
    ]
    return "".join(f"{t}\t{u}\t{v}{classes}\n" for t, u, v in sorted(rows)).encode()


def sif(G, mark="\t"):
    later = nx.DiGraph(list(G.edges))
    rows = ([node, "pp", *later[node]] if later[node] else [node] for node in later)
    return "\n".join(mark.join(map(str, row)) for row in rows).encode()


def node_link(G, key="edges"):
    links = [{"source": u, "target": v, "weight": w} for u, v, w in G.edges(data="weight")]
    return json.dumps({"directed": False, "graph": {}, "nodes": [{"id": x} for x in G], key: links}).encode()


def d3(G):
    place = {node: k for k, node in enumerate(G)}
    links = [{"source": place[u], "target": place[v], "value": w} for u, v, w in G.edges(data="weight")]
    return json.dumps({"nodes": [{"name": str(x), "group": 1} for x in G], "links": links}, indent=1).encode()


def cytoscape(G):
    return json.dumps(nx.cytoscape_data(G)).encode()


def case_tables(G):
    """Every link is two parallel lines, and one line is out of service."""
    bus = [[node, 1, 0, 0, 0, 0, 1, 1, 0, 345, 1, 1.1, 0.9] for node in G]
    rows = [(*pair, 2 / w, 1) for u, v, w in G.edges(data="weight") for pair in ((u, v), (v, u))]
    rows.append((bus[0][0], bus[-1][0], 0.1, 0))
    return bus, [[u, v, 0.01, x, 0, 250, 250, 250, 0, 0, on, -360, 360] for u, v, x, on in rows]


def matpower(G):
    bus, branch = ("".join("\t" + "\t".join(map(str, r)) + "; % [a]\n" for r in t) for t in case_tables(G))
    return (
        f"function mpc = case_x\n%CASE_X  mpc.branch = [1 2];\nmpc.version = '2';\nmpc.baseMVA = 100;\n"
        f"mpc.bus = [\n{bus}];\n%% fbus tbus r x\nmpc.branch = [\n{branch}];\nmpc.bus_name = {{\n'A';\n}};\n"
    ).encode()


def pypower(G):
    bus, branch = ("".join(f"        {row},\n" for row in table) for table in case_tables(G))
    tables = f'    ppc["bus"] = array([\n{bus}    ])\n    ppc["branch"] = array([\n{branch}    ])\n'
    return f"def case():\n{tables}".encode()


def matpower_mat(G):
    return saved(lambda f: savemat(f, {"mpc": dict(zip(("bus", "branch"), case_tables(G), strict=True))}))


def npz(G):
    A = nx.to_numpy_array(G)
    return saved(lambda f: np.savez_compressed(f, sc=A, lengths=A + 1, names=np.array(list(map(str, G)))))


def matlab_73(G, dense=True):
    """Names are a cell array of references to arrays of 16-bit characters."""

    def tagged(item, kind):
        item.attrs["MATLAB_class"] = np.bytes_(kind)
        return item

    with h5py.File(stream := io.BytesIO(), "w", userblock_size=512) as file:
        A = sparse.csc_array(nx.to_numpy_array(G))
        if dense:
            tagged(file.create_dataset("net/sc", data=A.toarray().T, compression="gzip"), "double")
        else:
            group = tagged(file.create_group("sc"), "double")
            group.attrs["MATLAB_sparse"] = np.uint64(len(G))
            group.update(data=A.data, ir=A.indices.astype("u8"), jc=A.indptr.astype("u8"))
        codes = [np.array([[ord(c)] for c in str(node)], "u2") for node in G]
        cells = [tagged(file.create_dataset(f"#refs#/{k}", data=x), "char").ref for k, x in enumerate(codes)]
        tagged(file.create_dataset("names", data=[cells], dtype=h5py.ref_dtype), "cell")
        tagged(file.create_dataset("count", data=[[1.0]]), "double")
    return b"MATLAB 7.3 MAT-file".ljust(512) + stream.getvalue()[512:]


def virtual_brain(G, packed=False):
    A = nx.to_numpy_array(G)
    files = {
        "tract_lengths.txt": saved(lambda f: np.savetxt(f, 9 * (A > 0))),
        "weights.txt": saved(lambda f: np.savetxt(f, A)),
        "centres.txt": "".join(f"  {node}  1.5 -2.5 3.5\n" for node in G).encode(),
        "cortical.txt": b"1\n" * len(G),
    }
    return zipped({f"brain/{k}.bz2": bz2.compress(v) for k, v in files.items()} if packed else files)


def table(G):
    return [["Neuron 1", "Neuron 2", "Nbr"], *map(list, G.edges(data="weight"))]


def xls(rows):
    sheet = (book := xlwt.Workbook()).add_sheet("one")
    for i, row in enumerate(rows):
        for j, value in enumerate(row):
            sheet.row(i).set_cell_error(j, value) if value == "#REF!" else sheet.write(i, j, value)
    return saved(book.save)


def ods(rows, repeat=1):
    def cell(x):
        kind = (
            'office:value-type="string"'
            if isinstance(x, str)
            else f'office:value-type="float" office:value="{x}"'
        )
        kind += ' calcext:value-type="error"' if x == "#REF!" else ""
        kind += f' table:number-columns-repeated="{repeat}"'
        return f"<table:table-cell {kind}><text:p>{escape(str(x))}</text:p></table:table-cell>"

    row = '<table:table-row table:number-rows-repeated="{}">{}'
    row += '<table:table-cell table:number-columns-repeated="1000"/></table:table-row>'
    body = "".join(row.format(repeat, "".join(map(cell, cells))) for cells in rows) + row.format(10**6, "")
    content = (
        f'<office:document-content><office:body><office:spreadsheet><table:table table:name="one">{body}'
    )
    content += "</table:table></office:spreadsheet></office:body></office:document-content>"
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped({"mimetype": kind, "META-INF/manifest.xml": "<manifest:manifest/>", "content.xml": content})


def grouped_workbook(G):
    """A legend on the first sheet; on the second, group headings outside labels on all four sides."""
    book, names = openpyxl.Workbook(), list(G)
    for row in (
        "Connections of the adult, as counted in serial sections.",
        "Rows are senders",
        "See the text.",
    ):
        book.active.append([row])
    groups = [{0: "HEAD", 2: 6, 3: "TAIL"}.get(k) for k in range(len(G))]
    rows = [[None] * 3 + ["ALL CELLS"], [None] * 3 + groups, [None] * 3 + names]
    for group, name, entries in zip(groups, names, nx.to_numpy_array(G).tolist(), strict=True):
        rows.append([group and "CELLS", group, name, *(x or None for x in entries), name, group])
    sheet = book.create_sheet("gap junctions")
    for row in [*rows, rows[2], rows[0]]:
        sheet.append(row)
    return saved(book.save)
