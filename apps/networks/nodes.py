"""Settling what the network check doubts: merging two nodes, splitting one, and marking a ring as meant."""

from collections.abc import Iterable
from typing import cast

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import ManyToOneRel
from django.utils.translation import gettext

from apps.core.models import Record, User
from apps.core.records import delete_record, save_record, tidy_text
from apps.networks.models import Node, Section
from apps.networks.names import node_key


def _move(sections: Iterable[Section], old: Node, new: Node, user: User | None) -> None:
    for section in sections:
        section.start = new if section.start_id == old.pk else section.start
        section.end = new if section.end_id == old.pk else section.end
        save_record(section, user)


@transaction.atomic
def merge_nodes(node: Node, into: Node, user: User | None) -> None:
    """The name that goes is remembered, so that importing the old table again does not bring it back."""
    if node == into or node.network_id != into.network_id:
        raise ValidationError({"into": gettext("Choose another node of the same network.")})
    if between := (node.sections() & into.sections()).first():
        message = gettext("Section %(section)s runs between these nodes. Delete it first, if they are one.")
        raise ValidationError({"into": message % {"section": between}})
    _move(node.sections(), node, into, user)
    for relation in Node._meta.get_fields(include_hidden=True):
        if isinstance(relation, ManyToOneRel) and relation.related_model is not Section:
            for record in relation.related_model._default_manager.filter(**{relation.field.name: node}):
                setattr(record, relation.field.name, into)
                save_record(cast(Record, record), user)
    into.other_names = [*into.other_names, node.name, *node.other_names]
    delete_record(node, user)
    save_record(into, user)


@transaction.atomic
def split_node(node: Node, name: str, sections: list[Section], user: User | None) -> Node:
    """Move these of the node's sections to a new one."""
    if not 0 < len(sections) < node.sections().count():
        raise ValidationError({"sections": gettext("Choose some of the sections, but not all.")})
    if node_key(name) in map(node_key, node.network.nodes.values_list("name", flat=True)):
        raise ValidationError({"name": gettext("The network already has a node of this name.")})
    new = Node(network=node.network, name=tidy_text(name), other_names=[node.name, *node.other_names])
    save_record(new, user)
    _move(sections, node, new, user)
    return new


def mark_ring(section: Section, user: User) -> None:
    section.closes_ring = True
    save_record(section, user)
