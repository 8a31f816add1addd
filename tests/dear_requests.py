"""Small requests that ask for much work, and a client that leaves before its answer."""

import cmath
import json
import math
import socket
from urllib.parse import urlsplit


def row_of_rockers(links, pitch=50):
    """A crank drives a rocker, which drives the next through a parallelogram, and so on to the tracer."""
    joints = {"crank_pivot": [0, 30], "crank_pin": [0, 40]}
    held = {"ground": ["crank_pivot"], "crank": ["crank_pivot", "crank_pin"]}
    driver = "crank_pin"
    for number in range(1, links // 2):
        pivot, elbow, tip = (f"{name} {number}" for name in ("pivot", "elbow", "tip"))
        tip = "tracer" if number == links // 2 - 1 else tip
        x = 50 + (number - 1) * pitch
        joints |= {pivot: [x, 0], elbow: [x, 45], tip: [x + 12, 43.4]}
        held["ground"].append(pivot)
        held |= {f"rod {number}": [driver, elbow], f"rocker {number}": [pivot, elbow, tip]}
        driver = tip
    return {"mechanism": "custom", "joints": joints, "links": held}


def oval(count, centre=0j):
    turns = (cmath.rect(1, math.tau * index / count) for index in range(count))
    points = (centre + 10 * turn.real + 6j * turn.imag + turn**2 for turn in turns)
    return {"points": [[point.real, point.imag] for point in points], "closed": True}


def check_of(linkage, targets=20):
    return {"problem": oval(targets, complex(*linkage["joints"]["tracer"])), "design": linkage}


def toothed_outline(vertices, vertices_in_a_tooth=2):
    """An SVG with a path, and a gear in the group `walls`."""
    radii = (50 + 5 * math.cos(math.tau * index / vertices_in_a_tooth) for index in range(vertices))
    corners = (cmath.rect(radius, math.tau * index / vertices) for index, radius in enumerate(radii))
    points = " ".join(f"{corner.real:.5f},{corner.imag:.5f}" for corner in corners)
    shapes = f'<path d="M70 0L80 5L90 0L99 9"/><g id="walls"><polygon points="{points}"/></g>'
    return f'<svg xmlns="http://www.w3.org/2000/svg" fill="none" stroke="red">{shapes}</svg>'.encode()


def studded(linkage, joints=128):
    """With as many more points on its last rod as make up so many joints. A bar joins every two of them."""
    rod = next(link for link in reversed(linkage["links"]) if link.startswith("rod"))
    centre, count = complex(*linkage["joints"][linkage["links"][rod][1]]), joints - len(linkage["joints"])
    studs = {f"stud {index}": centre + cmath.rect(15, math.tau * index / count) for index in range(count)}
    places = linkage["joints"] | {name: [stud.real, stud.imag] for name, stud in studs.items()}
    return linkage | {"joints": places, "links": linkage["links"] | {rod: [*linkage["links"][rod], *studs]}}


LONG_ANALYSIS = {"mechanism": "jansen", "steps": 36_000, "load": {"force": [0, 1]}, "hole_tolerance": 0.01}


def posted(url, path, document, method="POST"):
    """Sends a request, and returns the open socket without waiting. Closing that is leaving."""
    address, body = urlsplit(url), json.dumps(document).encode()
    connection = socket.create_connection((address.hostname, address.port))
    head = f"{method} {path} HTTP/1.1\r\nHost: localhost\r\nContent-Length: {len(body)}\r\n\r\n"
    connection.sendall(head.encode() + body)
    return connection
